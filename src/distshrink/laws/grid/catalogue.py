"""Each shape's priors, which span the shapes met on development data, and where the search for its mode starts.

`Prior(m, s, f)` makes a parameter f(m + s θ), for a standard normal θ. `shapes.py` has the distribution functions.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy import exp
from scipy.special import expit

from distshrink.arrays import Array
from distshrink.laws.grid import shapes
from distshrink.laws.grid.families import LOCATION_SD, Shape
from distshrink.laws.grid.pilot import PilotLaw
from distshrink.numerics.priors import Prior

_LIGHTNESS = Prior(0, 0.4, exp)
_SPIKE_SHARE = Prior(0, 1.7, expit)
_WEIBULL_POWERS = (-1.5, 2.5)  # logs; beyond them, the moments overflow or the shape no longer changes
_PEAK_WEIGHT_SD = 0.8
_CONTRARY_SKEW = 0.2  # an edge is not tried on the side of a tail that is longer by this much, which saves time

_USUAL = (-1, 0, 1)  # values of θ to start from: the centre of a prior, and one sd to either side
_VARIED_AT_START = 2  # of a shape's own parameters; any others start at 0
# Log scales to start from. The pilot gives a smooth shape's nearly, but not that of a shape with a sharp peak.
_NARROW_TO_USUAL, _WIDE_RANGE, _NEAR_USUAL = (-1, -0.3, 0, 0.3), (-0.5, 0, 0.5), (-0.2, 0, 0.2)
_PEAK_WIDTHS = (-3, -2, -1, 0, 0.7)  # values of θ


def _shape(
    name: str,
    cdf: Callable[..., Array],
    locations: Sequence[float] = (0,),
    log_scales: Sequence[float] = _NEAR_USUAL,
    **priors: Prior,
) -> Shape:
    """Its starts are every combination of the given locations and scales with the usual values of its parameters."""
    own = [_USUAL if index < _VARIED_AT_START else (0,) for index in range(len(priors))]
    starts = itertools.product(np.divide(locations, LOCATION_SD), log_scales, *own)
    return Shape(name, cdf, np.array(list(starts)), priors)


NORMAL = _shape("normal", shapes.normal, log_scales=_NARROW_TO_USUAL)
SKEWED = _shape("skewed", shapes.skewed, log_scales=_NARROW_TO_USUAL, skew=Prior(0, 0.5), lightness=_LIGHTNESS)
POWER_TAILS = _shape("power tails", shapes.power_tails, a=Prior(0, 0.7, exp), b=Prior(0.5, 0.7, exp))


def no_spread(pilot: PilotLaw) -> Shape:
    return Shape("no spread", None, pilot.quantile(np.linspace(0.3, 0.7, 9))[:, None] / LOCATION_SD)


def sharp_shapes(pilot: PilotLaw) -> Iterator[Shape]:
    """Those with a corner, an edge or a dip."""
    middles = [pilot.peak, float(pilot.quantile(0.5))]
    yield _shape("peaked", shapes.peaked, middles, _WIDE_RANGE, left_share=Prior(0, 0.5, expit))
    yield _shape("cusp", shapes.cusp, middles, _WIDE_RANGE, power=Prior(-0.2, 0.2, exp, (-1.5, 1)))
    yield _shape(
        "core and tails",
        shapes.core_and_tails,
        middles,
        _WIDE_RANGE,
        tail_share=Prior(-0.5, 1.2, expit),
        ratio=Prior(0.6, 0.3, exp),
    )
    yield _shape("flat", shapes.flat)
    yield _shape("between edges", shapes.between_edges, a=Prior(0, 0.5, exp), b=Prior(0, 0.5, exp))
    yield _shape(
        "twin peaks", shapes.twin_peaks, left_share=Prior(0, 0.7, expit), variance_between=Prior(1.6, 0.7, expit)
    )
    for side in _edge_sides(pilot):
        yield _facing(side, _shape("rising edge", shapes.rising_edge, power=Prior(0.3, 0.4, exp, _WEIBULL_POWERS)))
        yield _facing(side, _shape("cliff", shapes.cliff, rising=Prior(-1.5, 2, expit)))


def spiked_shapes(pilot: PilotLaw) -> Iterator[Shape]:
    """A spike that was not declared, and a slab."""
    middles = [pilot.peak, float(pilot.quantile(0.5))]
    yield _shape(
        "spike and slab", shapes.symmetric_slab, middles, _WIDE_RANGE, spike_share=_SPIKE_SHARE, lightness=_LIGHTNESS
    )
    yield _shape(
        "spike and bump",
        shapes.distant_slab,
        [pilot.peak],
        _WIDE_RANGE,
        spike_share=_SPIKE_SHARE,
        distance=Prior(0, 1.5),
        skew=Prior(0, 0.4),
    )
    for side in _edge_sides(pilot):
        if side == "lower":
            edges = [pilot.peak, *pilot.quantile(np.array([0.08, 0.2]))]
        else:  # the shape is mirrored, and its location with it
            edges = [-pilot.peak, *-pilot.quantile(np.array([0.92, 0.8]))]
        power = Prior(0.5, 0.5, exp, _WEIBULL_POWERS)
        shape = _shape(
            "spike at an edge", shapes.slab_from_edge, edges, _WIDE_RANGE, spike_share=_SPIKE_SHARE, power=power
        )
        yield _facing(side, shape)


def _edge_sides(pilot: PilotLaw) -> Iterator[str]:
    if pilot.skewness > -_CONTRARY_SKEW:
        yield "lower"
    if pilot.skewness < _CONTRARY_SKEW:
        yield "upper"


def _facing(side: str, shape: Shape) -> Shape:
    return replace(shape, mirrored=side == "upper")


def peaks_shape(pilot: PilotLaw, count: int) -> Shape:
    """Starts from k-means on the pilot's quantiles, which itself starts both by mass and by range."""
    priors = {
        "common_width": Prior(0, 0.7, exp),
        "centres": Prior(0, 1, size=count),
        "weights": Prior(0, _PEAK_WEIGHT_SD, exp, size=count),
        "widths": Prior(0, 0.3, exp, size=count),
    }
    by_mass = pilot.quantile((np.arange(count) + 0.5) / count)
    by_range = np.linspace(pilot.quantile(0.03), pilot.quantile(0.97), count)
    starts = []
    for guess in (by_mass, by_range):
        centres, sizes = _k_means(pilot.quantiles, guess)
        weights = (np.log(sizes) - np.log(sizes).mean()) / _PEAK_WEIGHT_SD
        starts += [np.concatenate([[0, 0, width], centres, weights, np.zeros(count)]) for width in _PEAK_WIDTHS]
    return Shape(f"{count} peaks", shapes.peaks, np.array(starts), priors)


def _k_means(points: Array, centres: Array) -> tuple[Array, Array]:
    """The centres and sizes after three rounds, with half a point at each centre so that no cluster empties."""
    for _ in range(3):
        labels = np.abs(points[:, None] - centres).argmin(1)
        sizes = np.bincount(labels, minlength=len(centres)) + 0.5
        centres = (np.bincount(labels, points, len(centres)) + 0.5 * centres) / sizes
    return centres, sizes.astype(float)
