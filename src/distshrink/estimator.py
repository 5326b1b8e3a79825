"""The scikit-learn interface."""

import hashlib
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted

from distshrink.arrays import Array, as_floats, as_points, require_finite
from distshrink.checks.maps import new_row_warnings
from distshrink.containers import column_names, like, require_same_rows
from distshrink.exceptions import warn
from distshrink.files import PathLike
from distshrink.fit import fit_observations
from distshrink.noise.additive import Noise, parse_noise
from distshrink.observations.observe import observe_additive
from distshrink.results import denoiser_file
from distshrink.settings import Settings


class Denoiser(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """`denoise` as a transformer: learn the map once, then apply it to any rows.

    The parameters are those of `denoise`. The map is a fixed function of a row and its error, so equal rows come out
    equal. After `fit`, `diagnostics_` says how far to trust it.

    >>> rng = np.random.default_rng(0)
    >>> y = rng.normal(size=2000) + 0.5 * rng.normal(size=2000)
    >>> denoiser = Denoiser(0.5).fit(y)
    >>> denoiser.diagnostics_.method, denoiser.transform(y[:3]).shape
    ('flow', (3,))
    """

    def __init__(
        self,
        sigma: Any,
        *,
        method: str = "auto",
        score: Any = "mixture",
        kurtosis: Any = None,
        seed: int = 0,
        device: str = "cpu",
        order: int | None = None,
    ) -> None:
        self.sigma = sigma
        self.method = method
        self.score = score
        self.kurtosis = kurtosis
        self.seed = seed
        self.device = device
        self.order = order

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the map from the noisy rows `X`. `y` is ignored; pipelines pass their target there."""
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        points, settings = _points(X), self._settings()
        observations = observe_additive(X, self.sigma, self.kurtosis, any_width=settings.is_formula)
        fit = fit_observations(observations, settings)
        denoised, noise = fit.denoised, observations.additive
        warn(fit.warnings)
        diagnostics = fit.diagnostics if fit.has_diagnostics else None
        digest = _digest(points) if noise.by_row else None
        self._adopt(denoiser_file.State(fit.map, noise, diagnostics, observations.layout.names, digest))
        return like(X, denoised)

    def transform(self, X: Any, sigma: Any = None) -> Any:
        """Denoise rows. After a fit with standard errors by row, new rows need their own as `sigma`."""
        check_is_fitted(self)
        points, columns, fitted = _points(X), column_names(X), self._state.columns
        if points.shape[1] != self.n_features_in_:
            raise ValueError(  # scikit-learn's checks look for these words
                f"X has {points.shape[1]} features, but {type(self).__name__} is expecting {self.n_features_in_} "
                f"features as input. Reshape your data: its {points.shape[1]} column(s) must be those of the fit"
            )
        if columns and fitted and columns != fitted:
            raise ValueError(f"the columns are {columns}, but the fit had {fitted}")
        require_same_rows(X, sigma)
        noise = self._noise_of(points, sigma)
        denoised = require_finite(self._state.posterior.move(points, noise))
        if isinstance(self.score, str) and self.diagnostics_ is not None:
            # One score serves all rows, so it may move a precise row as far as a typical one.
            errors = np.maximum(
                noise.by_cell(len(points)), np.median(np.atleast_2d(self._state.noise.deviations), axis=0)
            )
            warn(new_row_warnings(self.diagnostics_.method, self.diagnostics_.warnings, points, denoised, errors))
        return like(X, denoised)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Also takes x0, x1 and so on, which is what scikit-learn calls columns whose labels are not text."""
        check_is_fitted(self)
        unnamed = [f"x{index}" for index in range(self.n_features_in_)]
        if input_features is not None and list(input_features) == unnamed:
            return np.array(unnamed, dtype=object)
        return super().get_feature_names_out(input_features)

    def save(self, path: PathLike) -> None:
        """Write the fitted denoiser to one file, which holds numbers and text but no pickle."""
        check_is_fitted(self)
        denoiser_file.save(path, self.get_params(), self._state)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a file written by `save`, in this release or an earlier one."""
        parameters, state = denoiser_file.load(path)
        denoiser = cls(**parameters)
        denoiser._adopt(state)
        return denoiser

    def _settings(self) -> Settings:
        return Settings(self.method, self.score, self.seed, self.device, self.order, rows_only=True, fixed_map=True)

    def _adopt(self, state: denoiser_file.State) -> None:
        self._state = state
        self.diagnostics_ = state.diagnostics
        self.n_features_in_ = len(state.noise.correlation_root)
        self.__dict__.pop("feature_names_in_", None)
        if state.columns:
            self.feature_names_in_ = np.array(state.columns, dtype=object)

    def _noise_of(self, points: Array, sigma: Any) -> Noise:
        noise = self._state.noise
        if sigma is None:
            if noise.by_row and _digest(points) != self._state.digest:
                raise ValueError(
                    "the fit used standard errors by row, so new rows need theirs: transform(y, sigma=...)"
                )
            return noise
        if not noise.by_row:
            raise ValueError("transform takes sigma only after a fit with standard errors by row")
        if as_floats(sigma, "sigma").ndim == 3:
            return self._settings().checked_noise(parse_noise(sigma, points.shape))
        errors = as_points(np.atleast_1d(sigma), "sigma")
        if (errors < 0).any() or len(errors) != len(points) or errors.shape[1] not in (1, points.shape[1]):
            raise ValueError(f"sigma must hold a standard error, 0 or more, for each of the {len(points)} row(s)")
        return Noise(np.broadcast_to(errors, points.shape), noise.correlation_root)


def _points(data: Any) -> Array:
    if isinstance(data, np.ndarray) and data.ndim == 2 and not data.size:
        check_array(data)  # refuses it in the words that scikit-learn expects
    return as_points(data, "the data")


def _digest(points: Array) -> str:
    return hashlib.sha256(np.ascontiguousarray(points, dtype="<f8").data).hexdigest()
