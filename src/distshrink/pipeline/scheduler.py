"""Submits, polls and cancels cluster jobs with the commands of config/site.yaml, for profiles/generic."""

import json
import os
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

SITE_VARIABLE = "DISTSHRINK_SITE"
RUN_VARIABLE = "DISTSHRINK_RUN"
_NOTES = Path("logs/cluster")
_STATUS_ATTEMPTS = 3
_PAUSE = 2.0
_ANSWER_SECONDS = 60
_PATIENCE_SECONDS = 1800
# How Slurm, PBS, LSF and Grid Engine say that they no longer know a job.
_FORGOTTEN = "(?i)invalid job id|unknown job|job has finished|is not found|do not exist"


def fill(template: str, values: dict[str, Any]) -> list[str]:
    """The command's words, without those that have an unset placeholder."""
    words = []
    for word in shlex.split(template):
        names = re.findall(r"{(\w+)}", word)
        if unknown := [name for name in names if name not in values]:
            raise SystemExit(f"error: {{{unknown[0]}}} in config/site.yaml is not one of {', '.join(values)}")
        if all(values[name] for name in names):
            words.append(word.format_map(values))
    return words


def submit(site: dict[str, Any], script: str) -> str:
    marker = "# properties = "
    job = next(
        json.loads(line[len(marker) :]) for line in Path(script).read_text().splitlines() if line.startswith(marker)
    )
    resources = job["resources"]
    values = {
        "script": script,
        "rule": job["rule"],
        "threads": job["threads"],
        "mem_mb": resources["mem_mb"],
        "runtime": resources["runtime"],
        "seconds": 60 * resources["runtime"],
        "account": resources.get("slurm_account"),
        "partition": resources.get("slurm_partition"),
        "gpus": resources.get("gpu"),
        **{key: resources.get(key) for key in ("gres", "qos", "constraint")},
    }
    _NOTES.mkdir(parents=True, exist_ok=True)
    result = subprocess.run(fill(site["submit"], values), stdout=subprocess.PIPE, text=True)
    if result.returncode:
        raise SystemExit(result.returncode)
    number = result.stdout.strip().split(";")[0]  # Slurm may append the cluster's name
    _note(number, "active").touch()
    return number


def status(site: dict[str, Any], job: str) -> str:
    """One of running, success and failed. A scheduler that does not answer has said nothing about the job."""
    for attempt in range(_STATUS_ATTEMPTS):
        time.sleep(_PAUSE if attempt else 0)  # a new job may not be listed at once
        try:
            answer = _ask(site, job)
        except ConnectionError as error:
            return _keep_waiting(site, job, str(error))
        if answer:
            break
    _note(job, "unanswered").unlink(missing_ok=True)
    if answer and re.search(site["failed_pattern"], answer):
        cancel(site, [job], quietly=True)  # the scheduler may requeue a preempted job, beside Snakemake's retry
        return "failed"
    if answer and not re.search(site["done_pattern"], answer):
        return "running"
    _note(job, "active").unlink(missing_ok=True)
    return "success"  # if it was only forgotten, Snakemake still fails it for any missing output


def _ask(site: dict[str, Any], job: str) -> str:
    """What the scheduler says of the job: nothing, if it has forgotten it."""
    try:
        command = fill(site["status"], {"job": job})
        result = subprocess.run(command, capture_output=True, text=True, timeout=_ANSWER_SECONDS)
    except subprocess.TimeoutExpired:
        raise ConnectionError(f"no reply in {_ANSWER_SECONDS} s") from None
    if re.search(site.get("forgotten_pattern") or _FORGOTTEN, result.stdout + result.stderr):
        return ""
    if result.returncode or (result.stderr.strip() and not result.stdout.strip()):
        raise ConnectionError((result.stderr or result.stdout).strip() or f"exit code {result.returncode}")
    return result.stdout.strip()


def _keep_waiting(site: dict[str, Any], job: str, reason: str) -> str:
    marker = _note(job, "unanswered")  # its date is the start of the silence
    if not marker.exists():
        marker.parent.mkdir(parents=True, exist_ok=True)
        marker.touch()
        print(f"warning: the scheduler gave no answer about job {job} ({reason}); still waiting", file=sys.stderr)
    elif time.time() - marker.stat().st_mtime > _PATIENCE_SECONDS:
        marker.unlink()
        cancel(site, [job])
        raise SystemExit(
            f"error: no answer about job {job} for {_PATIENCE_SECONDS // 60} minutes ({reason}). "
            "If that is how your scheduler says that a job is gone, set site.forgotten_pattern."
        )
    return "running"


def _note(job: str, kind: str) -> Path:
    """Each call is a new process, so what this run knows of a job is kept in empty files."""
    return _NOTES / f"{quote(job, safe='*')}.{kind}{os.environ.get(RUN_VARIABLE, '')}"


def cancel_active(site: dict[str, Any]) -> None:
    """For a run that stops early. Snakemake's own cancelling misses every job while it is polling them."""
    cancel(site, [unquote(path.stem) for path in _NOTES.glob(_note("*", "active").name)])


def cancel(site: dict[str, Any], jobs: Sequence[str], quietly: bool = False) -> None:
    """All at once and detached: Snakemake allows two seconds in all, which a busy scheduler can take for one job."""
    errors = subprocess.DEVNULL if quietly else None
    commands = [fill(site["cancel"], {"job": job}) for job in jobs]
    processes = [
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, start_new_session=True)
        for command in commands
    ]
    for job, process in zip(jobs, processes, strict=True):
        with suppress(subprocess.TimeoutExpired):
            process.wait(_ANSWER_SECONDS)
            _note(job, "active").unlink(missing_ok=True)


def main(action: str, *arguments: str) -> None:
    site = json.loads(os.environ[SITE_VARIABLE])
    try:
        if action == "cancel":
            cancel(site, arguments)
        else:
            for argument in arguments:
                print({"submit": submit, "status": status}[action](site, argument))
    except FileNotFoundError as error:
        raise SystemExit(f"error: {error.filename} was not found; see `{action}` in config/site.yaml") from None


if __name__ == "__main__":
    main(*sys.argv[1:])
