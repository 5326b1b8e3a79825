"""Each sampler's best spacing for each budget of passes, found on development starts."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

import torch

from distshrink.experiments.extensions.pretrained.distances import patch_distance, pixel_distance
from distshrink.experiments.extensions.pretrained.model import Model, load_model
from distshrink.experiments.extensions.pretrained.samplers import KARRAS_POWER, Spacing, sample
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row

Ladders = dict[str, Sequence[float]]  # for each field of a spacing, the values that it may take
Moves = Sequence[tuple[str, int]]  # a field, and 1 to go up its ladder or −1 to go down

# The top comes first: while it is too low, its error hides that of the rest.
_WIDER: Moves = [("top", 1), ("bottom", -1)]
_NARROWER: Moves = [("bottom", 1), ("top", -1)]
_EVERY_WAY: Moves = [("top", 1), ("top", -1), ("bottom", -1), ("bottom", 1), ("power", -1), ("power", 1)]

# Where the search sets out, which saves trials. Steps in η leave noise behind, and do best over a short range.
_STEPS_IN_ETA = ("first", "second", "stochastic")
_SHORT_RANGE = Spacing(top=20, bottom=1.6, power=1 / 3)
_LONG_RANGE = Spacing(top=80, bottom=0.08, power=KARRAS_POWER)


def search_spacings(
    converged: Arrays, seed: int, model: str, device: str, method: str, passes: list[int], main: int, ladders: Ladders
) -> list[Row]:
    """Every trial, with `chosen` marking the best for each budget.

    The search goes every way at the budget `main`. From its result, larger budgets try a wider range of levels in
    turn, and smaller ones a narrower range.
    """
    loaded = load_model(model, device)
    loaded.network.to(memory_format=torch.channels_last)  # a fifth faster on so few images
    trials: list[Row] = []

    @cache
    def trial(budget: int, spacing: Spacing) -> float:
        count = 2 if budget <= main else 1  # the larger budgets take most of the time
        if method == "stochastic":  # its measure is unpaired, and so noisier
            count *= 2
        errors = _trial_errors(loaded, converged, seed, method, budget, spacing, count)
        trials.append({"method": method, "passes": budget, **spacing._asdict(), "images": count, **errors})
        print(trials[-1], flush=True)
        return sum(errors.values())

    start = _nearest(_SHORT_RANGE if method in _STEPS_IN_ETA else _LONG_RANGE, ladders)
    best = {main: descend(partial(trial, main), start, ladders, _EVERY_WAY)}
    for budget in sorted(each for each in passes if each > main):
        best[budget] = descend(partial(trial, budget), best[max(best)], ladders, _WIDER)
    for budget in sorted((each for each in passes if each < main), reverse=True):
        best[budget] = descend(partial(trial, budget), best[min(best)], ladders, _NARROWER)
    return [row | {"chosen": spacing_of(row) == best[row["passes"]]} for row in trials]


def descend(error: Callable[[Spacing], float], start: Spacing, ladders: Ladders, moves: Moves) -> Spacing:
    """Make each move in turn, for as long as it lowers the error."""
    best, least = start, error(start)
    for field, direction in moves:
        while (candidate := _moved(best, ladders, field, direction)) and error(candidate) < least:
            best, least = candidate, error(candidate)
    if not math.isfinite(least):
        raise ValueError(f"the sampler's images are not finite with the spacing {tuple(start)}, or any next to it")
    return best


def spacing_of(row: Row) -> Spacing:
    return Spacing(row["top"], row["bottom"], row["power"])


def _trial_errors(
    model: Model, converged: Arrays, seed: int, method: str, passes: int, spacing: Spacing, count: int
) -> dict[str, float]:
    """The measures that the method has. Both are in the pixels' units, and the search lowers their sum.

    Their product would be ruled by the dip in the patches' distance where blur and leftover noise cancel.
    """
    z, rng = model.tensor(converged["z"][:count]), rng_for(seed, "pretrained", "development", passes)
    images, ends = sample(model, method, z, passes, spacing, rng), converged["images"]
    if not images.isfinite().all():
        return {"patches": math.inf}
    values = images.cpu().numpy()
    if method == "stochastic":  # it forgets its start
        return {"patches": patch_distance(values, ends)}
    return {"patches": patch_distance(values, ends[:count]), "flow": pixel_distance(values, ends[:count])}


def _moved(spacing: Spacing, ladders: Ladders, field: str, direction: int) -> Spacing | None:
    rungs = sorted(ladders[field])
    position = rungs.index(getattr(spacing, field)) + direction
    if not 0 <= position < len(rungs):
        return None
    moved = spacing._replace(**{field: rungs[position]})
    return moved if moved.bottom < moved.top else None


def _nearest(wanted: Spacing, ladders: Ladders) -> Spacing:
    def nearest(values: Sequence[float], target: float) -> float:
        return min(values, key=lambda value: abs(value - target))

    top = nearest([top for top in ladders["top"] if top > min(ladders["bottom"])], wanted.top)
    bottom = nearest([bottom for bottom in ladders["bottom"] if bottom < top], wanted.bottom)
    return Spacing(top, bottom, nearest(ladders["power"], wanted.power))
