import shutil
import subprocess

import pytest

pytestmark = pytest.mark.xdist_group("workflow")


def kill_once(marker):
    """Code that kills Snakemake and all its jobs, the first time that it runs."""
    return (
        f"import os, pathlib; marker = pathlib.Path('{marker}'); "
        "marker.exists() or (marker.touch(), os.killpg(os.getsid(0), 9), os._exit(9))"
    )


def test_killed_twice_then_resumed_on_one_core_gives_the_same_tables(fresh, finished):
    fresh.edit(
        "src/distshrink/shrinkage/scores/training.py", "self.epochs += 1", f"self.epochs += 1; {kill_once('training')}"
    )
    half_write = "if 'wasserstein.csv' in scratch.name and not Path('writing').exists(): scratch.write_text('sig'); "
    fresh.edit(
        "src/distshrink/files.py", "yield scratch\n", f"yield scratch\n        {half_write}{kill_once('writing')}\n"
    )
    for marker in ("training", "writing"):
        fresh.run("wasserstein_tables", cores=1, succeeds=False)
        assert (fresh.path / marker).exists()
        assert not fresh.table("wasserstein").exists()
        fresh.run("--unlock")
    networks = {path: path.stat().st_mtime_ns for path in fresh.path.glob("results/networks/*/*.npz")}
    fresh.run("wasserstein_tables", cores=1)
    assert fresh.tables() == {name: finished.tables()[name] for name in ("wasserstein", "wasserstein_seeds")}
    assert sum(path.name == "block0.npz" for path in networks) == 4
    assert networks == {path: path.stat().st_mtime_ns for path in networks}


@pytest.mark.parametrize(
    "name", ["results/networks/torus/block0.npz", "results/metrics/sweep/eta0.5.json", "paper/tables/wasserstein.csv"]
)
def test_a_truncated_result_stops_the_run(name, checkout):
    before, path = checkout.tables(), checkout.path / name
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert f"{name} is truncated or damaged" in checkout.run(succeeds=False)
    path.unlink()
    assert checkout.tables().items() <= before.items()
    checkout.run("tables")
    assert path.exists()
    assert checkout.tables() == before


def test_a_nan_loss_stops_the_run(fresh):
    assert "loss turned NaN" in fresh.run("wasserstein_tables", succeeds=False, training={"learning_rate": 1e30})
    assert not fresh.tables()


def test_a_full_disk_stops_the_run(fresh):
    (fresh.path / "results").mkdir()
    script = 'mount -t tmpfs -o size=64k none results && "$@"'
    small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
    if not shutil.which("unshare") or subprocess.run([*small_disk, "true"], cwd=fresh.path).returncode:
        pytest.skip("this system lets no user mount a small file system")
    output = fresh.run("eta_sweep_table", succeeds=False, wrapper=small_disk)
    assert "cannot write results/datasets/sweep.npz: No space left on device" in output
    assert not fresh.tables()


def test_a_bad_config_names_every_fault(fresh):
    config = {
        "sweep": {"etas": [-0.1, float("nan")], "n": 10**13},
        "learned": {"seed": 3, "train_size": "1e4"},
        "trainig": {},
        "epochs": 2,
    }
    output = fresh.run(succeeds=False, **config)
    for message in (
        "sweep.etas.0: -0.1 is less than",
        "sweep.etas.1: nan is not",
        "sweep.n: 10000000000000 is greater than",
        "did you mean 'learned.seeds'",
        "write numbers in full",
        "did you mean 'training'",
        "did you mean 'training.epochs'",
    ):
        assert message in output
    assert not (fresh.path / "results").exists()
