import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from tests.checkout import Checkout

pytestmark = [
    pytest.mark.cluster,
    pytest.mark.skipif("DISTSHRINK_PRIVATE_SLURM" not in os.environ, reason="run it with `make test-cluster`"),
    pytest.mark.parametrize("profile", ["slurm", "generic"]),
]
# The default partition is down, so jobs run only if the site's setting reaches the scheduler.
SITE = {"partition": "work"}
SLICE = "hidden_axes-33-320-gaussian"  # of the small config, so a local run has it already


def queue():
    command = ["squeue", "--noheader", "--states=all", "--format=%i %T %m"]
    rows = [line.split() for line in subprocess.check_output(command, text=True).splitlines()]
    return {job: rest for job, *rest in rows}


def run_on_cluster(profile, folder, *arguments, site=SITE, **options):
    checkout, before = Checkout.fresh(folder), queue()
    flags = ["--profile", f"profiles/{profile}", "--seconds-between-status-checks", "1"]
    output = checkout.run(*arguments, *flags, cores=None, site=site, **options)
    return checkout, output, [job for number, job in queue().items() if number not in before]


def test_tables_equal_a_local_run(profile, finished, tmp_path):
    checkout, _, jobs = run_on_cluster(profile, tmp_path / "cluster")
    assert len(jobs) >= 10
    assert {state for state, _ in jobs} == {"COMPLETED"}
    assert checkout.tables() == finished.tables()
    assert (checkout.path / "paper/replication.pdf").exists()


def test_the_study_of_dimensions_equals_a_local_run(profile, finished, tmp_path):
    checkout, _, jobs = run_on_cluster(profile, tmp_path / "cluster", "dimensions", dimensions={"settings": [SLICE]})
    assert {state for state, _ in jobs} == {"COMPLETED"}
    assert checkout.table("dimensions").exists()
    remote = checkout.path / f"results/metrics/dimensions/{SLICE}.json"
    assert remote.read_text() == (finished.path / f"results/metrics/dimensions_slice/{SLICE}.json").read_text()


def test_the_sites_settings_reach_slurm(profile, tmp_path, monkeypatch):
    """Without accounting, Slurm takes any QOS and does not record it, so its command line is read instead."""
    (tmp_path / "sbatch").write_text(
        f'#!/bin/sh\necho "$@" >> "{tmp_path}/asked"\nexec {shutil.which("sbatch")} "$@"\n'
    )
    (tmp_path / "sbatch").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    site = SITE | {"qos": "long", "constraint": "quick", "gres": "scratch:1"}
    _, _, jobs = run_on_cluster(profile, tmp_path / "cluster", "results/datasets/sweep.npz", site=site)
    assert [state for state, _ in jobs] == ["COMPLETED"]
    asked = (tmp_path / "asked").read_text().replace("-C ", "--constraint=").split()
    assert {"--qos=long", "--constraint=quick", "--gres=scratch:1"} < set(asked)


def test_the_study_of_training_length_runs(profile, tmp_path):
    checkout, _, jobs = run_on_cluster(profile, tmp_path / "cluster", "training_length")
    assert {state for state, _ in jobs} == {"COMPLETED"}
    table = pd.read_csv(checkout.table("training_length"))
    assert set(table["remedy"]) == {"none", "weight_decay", "early_stopping", "denoising"}


def test_a_failing_job_is_retried_with_more_memory_and_reported(profile, tmp_path):
    target = "results/networks/torus/block0.npz"
    options = {"succeeds": False, "training": {"learning_rate": 1e30}}
    checkout, output, jobs = run_on_cluster(profile, tmp_path / "cluster", target, "--retries", "1", **options)
    assert "Error in rule train" in output
    assert [state for state, _ in jobs] == ["FAILED", "FAILED"]
    low, high = sorted(int(memory.rstrip("M")) for _, memory in jobs)
    assert high == pytest.approx(2 * low, abs=2)
    assert "loss turned NaN" in (checkout.path / "logs/networks/torus/block0.log").read_text()
    assert not (checkout.path / target).exists()


@pytest.fixture
def forgetful_slurm():
    def configure(text):
        path.write_text(text)
        subprocess.run(["scontrol", "reconfigure"], check=True)

    path = Path("/etc/slurm/slurm.conf")  # the private one
    original = path.read_text()
    configure(f"{original}MinJobAge=2\n")
    yield
    configure(original)


def test_a_slurm_that_forgets_jobs_never_hangs_the_run(profile, forgetful_slurm, tmp_path):
    target = "results/datasets/sweep.npz"
    checkout, output, _ = run_on_cluster(profile, tmp_path / "cluster", target, succeeds=profile == "generic")
    assert (checkout.path / target).exists() == (profile == "generic")
    assert ("MinJobAge=2 and no accounting" in output) == (profile == "slurm")
