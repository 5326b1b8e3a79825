"""The entry points. Each turns its arguments into observations and settings, and hands them to the one driver."""

from typing import Any

from distshrink.arrays import as_points, require_finite
from distshrink.containers import like, require_same_rows
from distshrink.exceptions import warn
from distshrink.families import formula
from distshrink.files import PathLike
from distshrink.fit import fit_observations
from distshrink.noise.additive import parse_kurtosis, parse_noise
from distshrink.observations.limits import parse_limits
from distshrink.observations.observe import Facts, observe, observe_additive
from distshrink.results import result_file
from distshrink.results.fitted import FittedResult
from distshrink.results.recovered import Recovered
from distshrink.settings import Settings


def recover(
    y: Any,
    noise: Any,
    *,
    bounds: tuple[float | None, float | None] | None = None,
    spike: float | None = None,
    detection_limit: Any = None,
    ceiling: Any = None,
    weights: Any = None,
    strata: Any = None,
    clusters: Any = None,
    covariates: Any = None,
    kurtosis: Any = None,
    independent_errors: bool = False,
    seed: int = 0,
) -> Recovered:
    """The distribution of the true values X behind noisy rows, with intervals for its mean, spread and shares.

    Parameters
    ----------
    y : array, list, data frame or tensor
        (n,) or (n, d) measurements, (n,) counts, or (n, k) replicates with NaN for a gap. Five rows are enough.
    noise : what `denoise` takes as `sigma`, or a kind from `distshrink.noise`
        `Replicates()`, `StandardErrors(errors, df)`, `Proportional(cv)`, `Binomial(trials)` or `Poisson(exposure)`,
        each for one column. Rounded values are read as intervals, so a σ is that of the noise before rounding.
    bounds : (low, high), optional
        Limits of X, with None for an open end.
    spike : number, optional
        A value that an unknown share of X equals exactly.
    detection_limit, ceiling : number or (n,), optional
        A value below the first, or at or above the second, says only that, and needs no standard error. Values
        heaped at the detection limit mean "at or below". A row without a limit takes NaN.
    weights, strata, clusters : (n,), optional
        A survey's design. Estimates then describe the weighted population, and intervals allow for the design.
    covariates : (n,) or (n, p), optional
        Numbers or categories. The law of X moves and widens with them, and `slopes()` gives their effects.
    kurtosis : number or (d,), optional
        E Z⁴ of additive or proportional noise, if known: 3 for Gaussian noise.
    independent_errors : bool
        True says that a row's precision tells nothing of its true value. Otherwise a clear link is allowed for.
    seed : int
        The same data and seed give the same result.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> found = recover(rng.normal(size=5000) + 0.7 * rng.normal(size=5000), 0.7)
    >>> [round(end, 1) for end in found.sd()]
    [1.0, 1.0, 1.0]
    """
    settings = Settings(seed=seed)
    limits = parse_limits(bounds, spike, detection_limit, ceiling)
    facts = Facts(limits, kurtosis, weights, strata, clusters, covariates, independent_errors=independent_errors)
    observations = observe(y, noise, facts, seed)
    fit = fit_observations(observations, settings)
    warn(fit.warnings)
    return Recovered(FittedResult(fit))


def load(path: PathLike) -> Recovered:
    """Read a result that `save` wrote. Its estimates and `predict` work as before; it has none of the rows."""
    return Recovered(result_file.load(path))


def denoise(
    y: Any,
    sigma: Any,
    *,
    method: str = "auto",
    score: Any = "mixture",
    kurtosis: Any = None,
    seed: int = 0,
    device: str = "cpu",
    order: int | None = None,
) -> Any:
    """Move each row of Y = X + σZ so that the rows together follow the distribution of X.

    The result describes the distribution. For the best guess at each single row, use method="tweedie".

    Parameters
    ----------
    y : array, list, data frame or torch tensor, of shape (n,) or (n, d)
        The result has the same kind and shape. There may be 1,024 columns, or 32 with errors by row or a named map.
    sigma : number or array
        The noise's standard deviation: one number, or one for each column (d,). A (d, d) array is its
        covariance matrix. (n,) or (n, d) gives standard errors by row, and (n, d, d) a matrix for each row.
    method : "auto", "identity", "tweedie", "first", "second" or "series"
        With η = σ²/2, s the score of Y and J = ½‖s‖² + ∇·s, the named maps are y, y + 2ηs, y + ηs and
        y + ηs − (η²/2)∇J (Liang, arXiv:2511.09500). "auto" gives `recover(y, sigma).denoised`, or with
        another score the highest order that is safe.
        "series" goes on to the given `order`, for one column with Gaussian noise and a mixture's score.
    score : "mixture", "network", an exact score from `distributions`, or a torch function (n, d) → (n, d)
        A function is called with float64 in the data's units. A named method with a supplied score
        gives the formula itself, with no safeguard.
    kurtosis : number or (d,), optional
        E Z⁴, if known: 3 for Gaussian noise, 6 for Laplace, 1.8 for uniform.
    seed : int
        The same data and seed give the same result.
    device : str
        Where torch trains the network, for score="network" and from 10 columns.
    order : int, from 1 to 10
        The number of terms, for method="series" only. Orders 1 and 2 are "first" and "second".

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> y = rng.normal(size=5000) + 0.7 * rng.normal(size=5000)
    >>> print(y.std().round(1), denoise(y, 0.7).std().round(1))
    1.2 1.0
    """
    settings = Settings(method, score, seed, device, order, rows_only=True)
    if settings.is_formula:  # it needs no copy of the data, which may be huge
        points = as_points(y, "y")
        require_same_rows(y, sigma)
        require_same_rows(y, kurtosis, "kurtosis")
        noise = parse_noise(sigma, points.shape)
        moved = formula(noise, parse_kurtosis(kurtosis, points.shape[1]), settings).move(points, noise)
        return like(y, require_finite(moved))
    fit = fit_observations(observe_additive(y, sigma, kurtosis), settings)
    warn(fit.warnings)
    return like(y, fit.denoised)
