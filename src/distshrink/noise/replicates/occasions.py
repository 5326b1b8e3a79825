"""What differs between the columns of readings, and so is no noise."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.replicates.lines import Lines
from distshrink.noise.replicates.scale import Scale

_CLEAR = 3.0  # standard errors, for two occasions; more of them need more
_GROWING = 1.3  # the noise of the upper half of the units over that of the lower
_LISTED = 8
_FEWEST_COMPARED, _CLEAR_SELECTION, _NOTABLE_SELECTION = 10, 3.5, 0.15  # units, standard errors, and sds


@storable("shifts of occasions")
class Shifts(NamedTuple):
    """How far each occasion lies from their mean: in the readings' units, or as a share of the reading."""

    sizes: tuple[float, ...] = ()
    relative: bool = False

    def removed(self, values: Array, occasions: np.ndarray) -> Array:
        return self._without(values, np.array(self.sizes)[occasions]) if self.sizes else values

    def means(self, lines: Lines) -> Array:
        """Each unit's mean, as if it had been read on every occasion."""
        if not self.sizes:
            return lines.means
        shifts = lines.mean_of(np.array(self.sizes)[lines.occasions])
        return self._without(lines.means, np.where(lines.counts < len(self.sizes), shifts, 0))

    def describe(self) -> str:
        if not self.sizes:
            return ""
        style = "+.1%" if self.relative else "+.3g"
        listed = [format(size, style) for size in self.sizes[:_LISTED]]
        if len(self.sizes) > _LISTED:
            listed.append("…")
        return f"the occasions differ by {', '.join(listed)}, which is taken out"

    def _without(self, values: Array, shifts: Array) -> Array:
        return values / (1 + shifts) if self.relative else values - shifts


def find_shifts(lines: Lines, scale: Scale, weights: Array, columns: int) -> Shifts:
    """The occasions' effects in  reading = unit's effect + occasion's effect + error,  if they clearly differ.

    They are relative if there are zeros, or if the noise grows with the level.
    """
    if columns < 2:
        return Shifts()
    residuals = weights[lines.units] * lines.residuals
    totals, squares = (np.bincount(lines.occasions, each, columns) for each in (residuals, residuals**2))
    critical = -ndtri(ndtr(-_CLEAR) / (columns - 1))  # by Bonferroni
    if not (np.abs(totals) > critical * np.sqrt(squares)).any():
        return Shifts()

    # Least squares for the occasions' effects, with each unit's own effect taken out.
    shape, roots = (len(weights), columns), np.sqrt(weights / lines.counts)
    present = sparse.csr_array((roots[lines.units], (lines.units, lines.occasions)), shape=shape)
    design = np.diag(np.bincount(lines.occasions, weights[lines.units], columns)) - (present.T @ present).toarray()
    shifts = np.linalg.lstsq(design, totals, rcond=1e-9)[0]

    repeated = lines.counts > 1
    means, spreads = lines.means[repeated], np.sqrt(lines.variances[repeated])
    upper, mean = means > np.median(means), np.average(means, weights=weights[repeated])
    grows = upper.any() and spreads[upper].mean() > _GROWING * spreads[~upper].mean()
    if scale.bounds[0] >= 0 and (grows or scale.zeros) and (np.abs(shifts) < mean).all():
        return Shifts(tuple(shifts / mean), relative=True)
    return Shifts(tuple(shifts))


def chosen_for_repeats(lines: Lines) -> list[str]:
    """A warning if the first reading decided which units were read again."""
    again = lines.counts > 1
    if min(again.sum(), (~again).sum()) < _FEWEST_COMPARED:
        return []
    _, labels, ties = np.unique(lines.values[lines.starts], return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[labels] / len(labels)
    least_gap = max(_CLEAR_SELECTION * np.sqrt(1 / again.sum() + 1 / (~again).sum()), _NOTABLE_SELECTION)
    for statistic in (ranks, np.abs(ranks - 0.5)):
        if abs(statistic[again].mean() - statistic[~again].mean()) > least_gap * statistic.std():
            return [
                "the rows with a second reading differ from the others in their first reading. If that reading "
                "decided who was read again, regression to the mean biases the noise and the result"
            ]
    return []
