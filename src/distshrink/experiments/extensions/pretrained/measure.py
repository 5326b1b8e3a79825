"""The errors of the stored images, each with its floor and a 95% interval over the images."""

from collections.abc import Callable, Iterator

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.common.intervals import Interval, mean_of
from distshrink.experiments.extensions.pretrained.distances import patch_distance, pixel_distance
from distshrink.pipeline.storage import Arrays, Row

Distance = Callable[[Array, Array], float]


def error_rows(converged: Arrays, samples: list[Arrays], denoised: Arrays) -> list[Row]:
    return [*_sampler_rows(converged, samples), *_one_step_rows(converged["images"], denoised)]


def _sampler_rows(converged: Arrays, samples: list[Arrays]) -> Iterator[Row]:
    """The measures of a sampler:

    flow     to the converged image from the same start; the floor is that of the flow in half its passes
    patches  to converged images from other starts; the floor is that of the converged images from these starts
    detail   the size of the finest detail, over that of the converged images
    """
    ends, others = converged["images"], converged["others"]
    flow_floor, patch_floor = pixel_distance(converged["coarser"], ends), patch_distance(ends, others)
    for run, (experiment, passes) in enumerate(zip(samples[0]["experiments"], samples[0]["passes"], strict=True)):
        images = {str(each["method"]): each["images"][run] for each in samples}
        with_flow = {method: values for method, values in images.items() if method != "stochastic"}
        spacings = {str(each["method"]): each["spacings"][run].tolist() for each in samples}
        rows = [
            *_compared("flow", pixel_distance, with_flow, ends, flow_floor, rival="ddim"),
            *_compared("patches", patch_distance, images, others, patch_floor, rival="stochastic"),
            *_compared("detail", detail_ratio, images, ends),
        ]
        for row in rows:
            spacing = dict(zip(("top", "bottom", "power"), spacings[row["method"]], strict=True))
            yield {"experiment": str(experiment), "passes": int(passes), **row, **spacing}


def _one_step_rows(clean: Array, denoised: Arrays) -> Iterator[Row]:
    """The measures of one step, all against the clean images:

    patches  the floor is the distance between two draws of the noisy images
    pixels   each image's own error, which Tweedie's step is made to lower
    detail   as for a sampler
    """
    for row, noise in enumerate(denoised["noises"].tolist()):
        for column, sigma in enumerate(denoised["sigmas"].tolist()):
            images = dict(zip(denoised["methods"].tolist(), denoised["images"][row, column], strict=True))
            floor = patch_distance(images["identity"], denoised["again"][row, column])
            rows = [
                *_compared("patches", patch_distance, images, clean, floor, rival="tweedie"),
                *_compared("pixels", pixel_distance, images, clean, rival="tweedie"),
                *_compared("detail", detail_ratio, images, clean),
            ]
            yield from ({"experiment": "one_step", "noise": noise, "sigma": sigma, **each} for each in rows)


def detail_ratio(images: Array, others: Array) -> float:
    """Above 1 if the images are noisier than the others, and below 1 if they are more blurred.

    Detail is the root mean square of the mixed second difference, which is 0 wherever an image is a plane.
    """
    ours, theirs = (np.diff(np.diff(each, axis=2), axis=3) for each in (images, others))
    return float(np.sqrt(np.square(ours).mean() / np.square(theirs).mean()))


def _compared(
    measure: str,
    distance: Distance,
    images: dict[str, Array],
    target: Array,
    floor: float | None = None,
    rival: str | None = None,
) -> Iterator[Row]:
    """Each method's error, and its ratio to the rival's on the same images."""
    logs = {method: pseudo_values(distance, values, target) for method, values in images.items()}
    errors = {method: distance(values, target) for method, values in images.items()}
    for method, values in images.items():
        error = _around(errors[method], logs[method])
        row = {"method": method, "measure": measure, "error": error.value, "low": error.low, "high": error.high}
        row |= {"floor": floor, "images": len(values)}
        if rival is not None and method != rival:
            ratio = _around(errors[method] / errors[rival], logs[method] - logs[rival])
            row |= {"rival": rival, **ratio.columns("ratio")}
        yield row


def pseudo_values(distance: Distance, images: Array, target: Array) -> Array:
    """The jackknife's, for the logarithm of the distance. Each image is left out with its share of the target."""
    count = len(images)
    shares = np.array_split(np.arange(len(target)), count)
    without = [distance(np.delete(images, i, 0), np.delete(target, share, 0)) for i, share in enumerate(shares)]
    return count * np.log(distance(images, target)) - (count - 1) * np.log(without)


def _around(estimate: float, log_pseudo_values: Array) -> Interval:
    mean = mean_of(log_pseudo_values)
    factor = float(np.exp(mean.high - mean.value))
    return Interval(estimate, estimate / factor, estimate * factor)
