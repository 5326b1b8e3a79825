"""From the config's `site` section to what each job asks of the cluster. An older site.yaml lacks some keys."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from distshrink.files import PathLike

Site = dict[str, Any]

_NAMES = ("account", "partition", "gpu_partition", "qos", "gpu_qos", "constraint", "gpu_constraint")


def names_as_written(site: Site, config_files: Iterable[PathLike]) -> dict[str, str]:
    """The names that YAML took for numbers, as their file spells them. It reads the account 012345 as octal, 5349."""
    numbers = {key: site[key] for key in _NAMES if type(site.get(key)) in (int, float)}
    names = {key: str(value) for key, value in numbers.items()}
    for path in config_files if numbers else ():
        settings = yaml.load(Path(path).read_text(encoding="utf-8"), yaml.BaseLoader) or {}  # every value as text
        for key, text in (settings.get("site") or {}).items():
            if key in numbers and isinstance(text, str) and yaml.safe_load(text) == numbers[key]:
                names[key] = text
    return names


def placement(site: Site, training: bool) -> dict[str, Any]:
    """A job's resources, by their names in Snakemake's Slurm plugin. Only training gets GPUs."""
    on_gpu = training and asks_for_gpus(site)

    def setting(key: str) -> str | None:
        return (site.get(f"gpu_{key}") if on_gpu else None) or site.get(key) or None

    return {
        "slurm_account": site["account"],
        "slurm_partition": setting("partition"),
        "qos": setting("qos"),
        "constraint": setting("constraint"),
        "gpu": site["gpus"] if on_gpu and site["gpus"] else None,
        "gres": site.get("gres") if on_gpu or not _gres_is_a_gpu(site) else None,
    }


def asks_for_gpus(site: Site) -> bool:
    return site["gpus"] > 0 or _gres_is_a_gpu(site)


def _gres_is_a_gpu(site: Site) -> bool:
    return (site.get("gres") or "").split(":")[0] == "gpu"


def site_problems(site: Site) -> list[str]:
    if site["gpus"] and _gres_is_a_gpu(site):
        return ["site.gpus and site.gres both ask for GPUs; keep the one that your cluster takes"]
    return []


def idle_gpu_warning(site: Site, device: str) -> str | None:
    if device == "cpu" and asks_for_gpus(site):
        return "warning: the site asks for GPUs, but training.device is cpu, so they would stand idle; set it to cuda"
    return None


def unsent_settings(site: Site) -> str | None:
    """For the generic profile, whose `submit` may date from before these keys."""
    for key in ("gres", "qos", "constraint"):
        if (site.get(key) or site.get(f"gpu_{key}")) and f"{{{key}}}" not in site["submit"]:
            return f"the site sets a {key}, but site.submit has no {{{key}}}; for Slurm, add --{key}={{{key}}}"
    return None
