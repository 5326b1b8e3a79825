"""Fits each form of dependence together with one simple family, under the noise's own likelihood."""

from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.catalogue import SKEWED
from distshrink.laws.grid.conditional import COEFFICIENTS, Conditional, Dependent, Shift, Tilt, terms_of
from distshrink.laws.grid.families import LOCATION_SD, ShapeFamily
from distshrink.laws.grid.likelihood import Likelihood
from distshrink.laws.grid.pilot import pilot_fit, pilot_laws
from distshrink.numerics.laplace import Mode, find_mode

_HOPELESS = 20.0  # in log marginal likelihood; a richer family of laws seldom makes up so much


class FittedForm(NamedTuple):
    conditional: Conditional
    mode: Mode


def fit_forms(plain: Likelihood) -> list[FittedForm]:
    """Those that could matter, the likeliest first."""
    family, start = _trial_family(plain)
    shares = plain.strata.counts / plain.strata.counts.sum()
    term_means = shares @ terms_of(plain.strata.predictors)
    terms = terms_of(plain.strata.predictors) - term_means

    mode = _fit(Shift, plain, family, start, terms)
    shift = Shift(family.edges, family.atom, term_means, *_coefficients(mode), pivot=LOCATION_SD * mode.at[0])
    found = [FittedForm(shift, mode)]

    mode = _fit(Tilt, plain, family, start, terms)
    factors = Tilt.factors(family.edges, Tilt.PRIOR_SDS * mode.at[-COEFFICIENTS:] * terms)
    factors /= factors @ family.masses(mode.at[None, :-COEFFICIENTS]).T
    tilt = Tilt(family.edges, family.atom, term_means, *_coefficients(mode), baseline=shares @ factors)
    found.append(FittedForm(tilt, mode))

    found.sort(key=lambda form: -form.mode.log_marginal_likelihood)
    least = found[0].mode.log_marginal_likelihood - _HOPELESS
    return [form for form in found if form.mode.log_marginal_likelihood > least]


def _coefficients(mode: Mode) -> tuple[Array, Array]:
    """Their values (4,), and a root (4, 4) of their covariance given the family's own parameters."""
    information = np.linalg.inv(mode.covariance)[-COEFFICIENTS:, -COEFFICIENTS:]
    return mode.at[-COEFFICIENTS:], np.linalg.inv(np.linalg.cholesky(information)).T.astype(float)


def _trial_family(plain: Likelihood) -> tuple[ShapeFamily, Array]:
    """The skewed shape on the scale that suits it best, and its mode without dependence."""
    counts, fits = plain.groups.counts, []
    for law in pilot_laws(plain.grid, pilot_fit(plain.matrix, counts).masses, counts.sum()):
        family = ShapeFamily(SKEWED, law.edges, plain.grid.atom, counts.sum())
        fits.append((family, find_mode(plain.of(family), counts, family.padded(SKEWED.starts))))
    family, mode = max(fits, key=lambda fit: fit[1].log_marginal_likelihood)
    return family, mode.at


def _fit(form: type[Dependent], plain: Likelihood, family: ShapeFamily, start: Array, terms: Array) -> Mode:
    """θ has the family's entries, and then the coefficients of the `terms` (strata, 4)."""
    blocks = [plain.matrix[groups].T for groups in plain.strata.groups]

    def log_likelihoods(batch: Array) -> Array:
        effects = terms[:, None] * (form.PRIOR_SDS * batch[:, -COEFFICIENTS:])
        masses = form.trial_masses(family, batch[:, :-COEFFICIENTS], effects)
        return np.log(np.hstack([each @ block for each, block in zip(masses, blocks, strict=True)]))

    return find_mode(log_likelihoods, plain.groups.counts, np.r_[start, np.zeros(COEFFICIENTS)][None])
