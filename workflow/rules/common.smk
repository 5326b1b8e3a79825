import math
import os
import re
import sys
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

ROOT = Path(workflow.basedir)
# Run this checkout's library, whichever copy is installed, and find the user's modules in the working folder.
SEARCH_PATH = [str(ROOT / "src"), os.getcwd()]
sys.path[:0] = SEARCH_PATH

from distshrink.experiments.common.registry import PAPER_DENOISERS, PAPER_SIGNALS, entries_of, entry_of
from distshrink.experiments.comparison.entrants import Entrants
from distshrink.experiments.comparison.grids import grids_of
from distshrink.pipeline.fingerprint import fingerprint
from distshrink.experiments.extensions.pretrained import jobs as pretrained_jobs
from distshrink.experiments.real_data.jobs import RealJobs
from distshrink.pipeline.config import config_problems, unknown_studies
from distshrink.pipeline.environment import export_to_jobs, platform_problem, slurm_problem
from distshrink.pipeline.report import commit_of
from distshrink.pipeline.scheduler import cancel_active
from distshrink.pipeline.site import idle_gpu_warning, names_as_written, placement, site_problems, unsent_settings
from distshrink.pipeline.sources import file_of, packages_of, with_imports
from distshrink.pipeline.studies import Plan, Study, figure_files, table_files
from distshrink.pipeline.versions import pins

if problem := platform_problem():
    raise WorkflowError(problem)
SITE = config["site"]
if isinstance(SITE, dict):
    SITE.update(names_as_written(SITE, workflow.configfiles))
if problems := config_problems(config, ROOT / "config/schema.yaml") or site_problems(SITE):
    raise WorkflowError("The config is not valid:\n" + "\n".join(problems))
try:
    DENOISERS = entries_of("denoisers", config["denoisers"] or {}, PAPER_DENOISERS)
    SIGNALS = entries_of("signals", config["signals"] or {}, PAPER_SIGNALS)
    NETWORK = entry_of("training.network", config["training"]["network"])
except ValueError as error:
    raise WorkflowError(f"The config is not valid:\n{error}") from None
TRAINING = {key: value for key, value in config["training"].items() if key != "network"}

export_to_jobs(SEARCH_PATH, ROOT / "workflow/bin", SITE)

CONDA = str(ROOT / "environment.yml")
SITE_RESOURCES = SITE.get("resources") or {}  # a site.yaml of an earlier release has none


def code(script, *functions):
    """A script, the functions that it calls and the library files and package versions behind them, as inputs."""
    return list(code_files(script, *functions))


@cache
def code_files(script, *functions):
    files = with_imports([ROOT / f"workflow/scripts/{script}.py", *map(file_of, functions)])
    return [*map(os.path.relpath, files), *(f"results/versions/{package}.txt" for package in packages_of(files))]


def inputs_of(job, script):
    return job.files | {"code": code(script, job.function)}


def caption_of(job):
    """A caption may quote the config, as in {sweep.n}."""
    return re.sub(r"{(\w+)\.(\w+)}", lambda match: str(config[match[1]][match[2]]), job.caption)


def reported(path, category):
    return report(path, caption="../report/caption.rst", category=category, labels={"name": "{name}"})


def one_of(names):
    return "|".join(map(re.escape, names))


@cache
def maker_of(path):
    return next((each for each in workflow.rules if each.is_producer(path)), None)


def with_intermediates(targets):
    """The targets and every result behind them. Snakemake ignores a missing one unless a target asks for it."""

    targets = list(flatten(list(targets)))

    def files(wildcards):
        found, pending = {}, list(targets)
        while pending:
            path = str(pending.pop())
            if path not in found and (maker := maker_of(path)):
                found[path] = None
                pending += maker.expand_input(maker.get_wildcards(path))[0]
        return list(found)

    return files


def standing_for(name, paths):
    """The inputs of a rule that only names files. Forcing it forces them; by itself, Snakemake would force nothing.

    Snakemake has no public way to do this, so pyproject.toml bounds its version to those that we have tested.
    """
    paths = list(flatten([paths]))

    def files(wildcards):
        if workflow.get_rule(name) in workflow.dag.forcerules:
            workflow.dag.forcefiles.update(paths)
        return paths

    return files


def needs(mem_mb, minutes=5, training=False, study=None):
    """A job's resources. Each argument may be a function of the wildcards."""

    def value(amount, wildcards):
        return amount(wildcards) if callable(amount) else amount

    def placed(resource):
        return lambda wildcards: placement(SITE, value(training, wildcards))[resource]

    def request(resource, estimate):
        """The site's figure for the study, or else our estimate. It doubles with each retry."""

        def amount(wildcards, attempt):
            chosen = SITE_RESOURCES.get(value(study, wildcards), {})
            return math.ceil(chosen.get(resource, value(estimate, wildcards)) * 2 ** (attempt - 1))

        return amount

    return {
        "mem_mb": request("mem_mb", mem_mb),
        "runtime": request("runtime", minutes),
        **{resource: placed(resource) for resource in placement(SITE, False)},
    }


def of_block(**arguments):
    """The arguments, with the signal and the seeds of one block of Figures 4 and 5. Each may be a function."""

    def for_wildcards(wildcards):
        size = LEARNED["seeds_per_job"]
        first = int(wildcards.block) * size
        block = {"seed": SEED, "signal": wildcards.signal, "repeats": list(range(first, first + size))}
        return block | {key: value(wildcards) if callable(value) else value for key, value in arguments.items()}

    return for_wildcards


def denoised(figure):
    """The samples that Figure 2, 4 or 5 shows: a file for each row of panels."""
    if figure == "figure2":
        return ["results/denoised/figure2.npz"]
    return [f"results/denoised/{signal}/block0.npz" for signal in PANELS[figure]]


def printed(figure):
    return f"results/metrics/energy_check/{figure}.json"


def networks_folder(study, signal):
    """In the larger studies the paper's signals share each job of training, and a user's signal has its own."""
    return f"results/networks/{study}/" + ("" if signal in PAPER_SIGNALS else f"{signal}/")


def signals_in(subfolder):
    """The reverse of `networks_folder`."""
    return {name: SIGNALS[name] for name in ([subfolder.rstrip("/")] if subfolder else PAPER_SIGNALS)}


def signal_entry(cell):
    return {"entry": SIGNALS[cell["signal"]]}


def compared_functions(wildcards):
    return GRIDS[wildcards.grid].functions_of(wildcards)


def compared_settings(wildcards):
    return GRIDS[wildcards.grid].settings[wildcards.noise]


def compared_megabytes(wildcards):
    return (
        800 + max(compared_settings(wildcards)["sizes"]) / 10 + COMPARE["clean_size"] * COMPARE["directions"] / 50_000
    )


def compared_minutes(wildcards):
    settings = compared_settings(wildcards)
    return 2 + len(settings["etas"]) * len(settings["sizes"]) * settings["seeds"] * settings["time_cap"] / 60
