"""The study's methods and files. The workflow reads this while planning, so it imports no torch."""

from collections.abc import Sequence
from pathlib import Path

from distshrink.pipeline.studies import Study

METHODS = ("first", "second", "stochastic", "ddim", "second_in_sigma", "dpm_solver")
DEVELOPMENT_IMAGES = 4  # the most that a trial of the search uses

CONVERGED = "results/datasets/pretrained/{starts}.npz"
SEARCH = "results/metrics/pretrained/spacings/{sampler}.json"
SAMPLES = "results/denoised/pretrained/samplers/{sampler}.npz"
DENOISED = "results/denoised/pretrained/one_step.npz"


def pretrained_study(model: str) -> Study:
    """The cheap part: from the images that the rules in pretrained.smk store, to the tables and figures."""
    images = {
        "converged": CONVERGED.format(starts="reported"),
        "samples": [SAMPLES.format(sampler=method) for method in METHODS],
        "denoised": DENOISED,
    }
    searches = {"searches": [SEARCH.format(sampler=method) for method in METHODS]}
    return Study(
        "pretrained",
        "extensions/pretrained",
        {"model": model},
        cell="pretrained/errors",
        files={"error_rows": images, "pretrained_images_figure": images, "pretrained_spacings_table": searches},
        mem_mb=800,
        target="pretrained",
    )


def model_files(model: str) -> list[str]:
    """The files of a model in a folder, so that new weights there rerun the study. A model on the Hub has none."""
    suffixes = (".json", ".safetensors", ".bin")
    folders = [Path(model), Path(model, "unet"), Path(model, "scheduler")]
    return sorted(str(path) for folder in folders for path in folder.glob("*") if path.suffix in suffixes)


def main_passes(passes: Sequence[int]) -> int:
    """The budget that gets the full search for a spacing, and the run with the usual spacing: the second least."""
    return sorted(passes)[:2][-1]
