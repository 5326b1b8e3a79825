"""Outside commands as methods. Python stands in for the other language, so these need no R."""

import shlex
import sys

import psutil
import pytest

from distshrink.experiments.comparison.cell import run_cells
from distshrink.experiments.comparison.command import command_for
from distshrink.experiments.comparison.registry import fingerprints, reference

SETTINGS = {"sizes": [200], "etas": [0.5], "seeds": 2, "clean_size": 1000, "directions": 2, "time_cap": 60}
SERVER = """
import os, pathlib, subprocess, sys, time
def work(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end: pass
def note(process):
    with open(sys.argv[0] + ".started", "a") as file: print(process, file=file)
note(os.getpid())
{start}
while True:
    print("<ready>", flush=True)
    if not (line := sys.stdin.readline()): break
    folder = pathlib.Path(line.strip())
    y, sample = (folder / "y.csv").read_text(), folder / "sample.csv"
    {fit}
"""


def cells(entry, noise="gaussian", **settings):
    names = {"signal": "mixture", "noise": noise, "method": "identity"}
    functions = {kind: reference(f"{kind}s", name, "builtin") for kind, name in names.items()}
    return run_cells(0, names, functions | {"method": reference("methods", "identity", entry)}, SETTINGS | settings)


@pytest.fixture
def served(tmp_path):
    """Gives the rows, and the processes that were started."""
    script = tmp_path / "my method.py"
    words = [sys.executable, "-S", str(script)]

    def run(fit, start="", **settings):
        script.write_text(SERVER.format(fit=fit, start=start))
        rows = cells({"command": shlex.join(words)}, **settings)
        return rows, [int(line) for line in script.with_suffix(".py.started").read_text().split()]

    yield run
    command_for(*words).stop()


def test_a_command_gets_the_exact_rows_and_starts_once(served):
    rows, started = served("print('no newline', end=''); sample.write_text(y)")
    assert [row["error"] for row in rows] == [row["error"] for row in cells("builtin")]
    assert len(started) == 1


def test_it_is_told_the_errors_by_row_and_the_settings(served, capsys):
    fit = "print((folder / 'settings.csv').read_text(), (folder / 'errors.csv').read_text().split()); sample.touch()"
    rows, _ = served(fit, noise="by_row", seeds=1, sizes=[20])
    heads, values, errors = capsys.readouterr().out.splitlines()
    sigma, draws, _ = map(float, values.split(","))
    errors = [float(each.strip(" '")) for each in errors.strip(" []").split(",")]
    assert (heads, draws, len(set(errors))) == ("sigma,draws,seed", 1000, 20)
    assert sigma**2 == pytest.approx(sum(error**2 for error in errors) / 20)
    assert rows == []  # an empty sample stays out of the cell


def test_its_work_is_charged_and_its_start_is_not(served):
    """Processor time, which does not depend on the machine's speed or load."""
    rows, _ = served("work(0.1); sample.write_text(y)", start="work(0.4)")
    assert [0.07 < row["cpu_seconds"] < 0.3 for row in rows] == [True, True]


def test_nor_is_its_start_charged_when_it_fails(served):
    rows, started = served("sys.exit('out of ideas')", start="work(0.3)")
    assert [(row["status"], row["cpu_seconds"] < 0.2) for row in rows] == 2 * [("failed: CommandExited", True)]
    assert len(started) == 2


@pytest.mark.parametrize(
    ("fit", "status"),
    [
        ("print('nonsense')", "failed: UnreadableSample"),
        ("sample.write_text('x,y\\n' + y)", "failed: UnreadableSample"),
        ("sample.write_text('1,2\\n3\\n')", "failed: UnreadableSample"),
        ("sample.write_bytes(b'\\xff\\xfe')", "failed: UnreadableSample"),
        ("sample.write_text('1,nan\\n')", "failed: ValueError"),
        ("sample.write_text('1\\n2\\n')", "failed: ValueError"),
    ],
)
def test_nonsense_shows_in_the_status(fit, status, served):
    assert [row["status"] for row in served(fit, seeds=1)[0]] == [status]


def test_a_command_that_hangs_is_ended_with_its_children(served):
    fit = "note(subprocess.Popen(['sleep', '60']).pid); time.sleep(60)"
    (row,), started = served(fit, seeds=1, time_cap=2)
    assert (row["status"], len(started)) == ("timeout", 2)
    for process in filter(psutil.pid_exists, started):
        assert psutil.Process(process).status() == psutil.STATUS_ZOMBIE


def test_a_missing_program_shows_in_the_status_and_the_log(tmp_path, capsys):
    assert {row["status"] for row in cells({"command": str(tmp_path / "absent")})} == {"failed: CommandNotStarted"}
    assert "absent: No such file" in capsys.readouterr().err


def test_a_change_to_its_script_reruns_it(tmp_path):
    script = tmp_path / "mine.R"
    entry, found = reference("methods", "mine", {"command": f"Rscript {script} 2"}), []
    for text in ("1", "1", "2"):
        script.write_text(text)
        found.append(fingerprints(entry))
    assert found[0] == found[1] != found[2]


@pytest.mark.parametrize("entry", [{}, {"command": "a", "function": "b:c"}, {"command": "echo 'open"}])
def test_an_entry_that_cannot_run_is_refused_by_name(entry):
    with pytest.raises(ValueError, match="the method mine"):
        reference("methods", "mine", entry)
