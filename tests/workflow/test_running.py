"""The run as its user sees it: progress, refusals, and a scheduler that misbehaves."""

import os

import pytest

from tests.checkout import ROOT

TARGET = "results/datasets/sweep.npz"
GENERIC = ("--profile", "profiles/generic", "--seconds-between-status-checks", "1")


@pytest.fixture
def compact(monkeypatch):
    paths = [str(ROOT / "workflow/plugins"), os.environ.get("PYTHONPATH")]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(filter(None, paths)))
    return "--logger", "compact"


def test_progress_is_short(fresh, compact):
    lines = fresh.run(TARGET, *compact).splitlines()
    assert any(line.startswith("2/2 jobs") for line in lines)
    assert len(lines) < 10
    assert "Nothing to be done" in fresh.run(TARGET, *compact)


def test_a_failure_shows_its_cause_once(fresh, compact):
    fresh.edit("src/distshrink/experiments/paper/figure_3/data.py", "standard_normal(n)", "standard_normal(-n)")
    output = fresh.run(TARGET, *compact, succeeds=False)
    failure = "FAILED datasets/sweep.npz\n  ValueError: negative dimensions are not allowed\n  logs/datasets/sweep.log"
    assert output.count(failure) == 1
    assert len(output.splitlines()) < 15
    assert "did you mean 'training'" in fresh.run(TARGET, *compact, succeeds=False, trainig={})


def test_windows_is_refused(fresh, monkeypatch):
    (fresh.path / "sitecustomize.py").write_text("import platform\nplatform.system = lambda: 'Windows'\n")
    monkeypatch.setenv("PYTHONPATH", str(fresh.path))
    assert "runs on Linux and macOS, not on Windows" in fresh.run("compare", succeeds=False)


def mock_scheduler(folder, status):
    """It notes each call in `calls`, and starts no job unless `status` does."""
    (folder / "mock.sh").write_text(
        f'cd "{folder}"; echo "$1" >> calls\ncase $1 in submit) echo "$2" > script; echo 7;; status) {status};; esac\n'
    )
    command = f"sh '{folder}/mock.sh'"
    return {
        "submit": f"{command} submit {{script}}",
        **{key: f"{command} {key} {{job}}" for key in ("status", "cancel")},
    }


def test_a_busy_scheduler_gets_the_job_once(fresh, tmp_path):
    busy_then_done = (
        'if [ "$(grep -c status calls)" -le 4 ]; then echo "Socket timed out" >&2; exit 1; fi; '
        'sh "$(cat script)" > /dev/null 2>&1; echo COMPLETED'
    )
    output = fresh.run(
        TARGET, *GENERIC, "--latency-wait", "1", cores=None, site=mock_scheduler(tmp_path, busy_then_done)
    )
    assert (tmp_path / "calls").read_text().split() == ["submit", *["status"] * 5]
    assert output.count("gave no answer about job 7 (Socket timed out)") == 1
    assert (fresh.path / TARGET).exists()


@pytest.mark.parametrize("delay", ["0", "0.5"], ids=["during a status call", "between calls"])
def test_an_interrupt_cancels_jobs_from_another_directory(delay, fresh, tmp_path):
    interrupt = f'(sleep {delay}; kill -INT "$(cat pid)") > /dev/null 2>&1 &'
    interrupt_once = f"[ -e interrupted ] || {{ touch interrupted; {interrupt} sleep 0.1; }}; echo PENDING"
    noting_pid = ["sh", "-c", f'echo $$ > "{tmp_path}/pid"; exec "$@"', "sh"]
    site = mock_scheduler(tmp_path, interrupt_once)
    fresh.run(
        TARGET, *GENERIC, "--directory", tmp_path / "out", cores=None, succeeds=False, wrapper=noting_pid, site=site
    )
    assert "cancel" in (tmp_path / "calls").read_text().split()
