import re

import pandas as pd
import pytest
import yaml
from scipy.stats import gmean

from tests.checkout import ROOT

SPAWNING = """
import multiprocessing


def spawning(y):
    with open("calls.txt", "a") as calls:
        calls.write("x")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(abs, [y])
"""


def only(*methods):
    built_in = yaml.safe_load((ROOT / "config/config.yaml").read_text())["compare"]["methods"]
    return {"methods": dict.fromkeys(built_in) | dict.fromkeys(methods, "builtin")}


def test_a_method_may_spawn_processes_and_enters_both_grids(fresh):
    (fresh.path / "my_study.py").write_text(SPAWNING)
    methods = only("peer_linear")["methods"] | {"spawning": "my_study:spawning"}
    fresh.run("compare", compare={"methods": methods, "time_cap": 30})
    main, line = (pd.read_csv(fresh.table(name)) for name in ("comparison", "comparison_line"))
    assert list(main["method"]) == ["peer_linear", "spawning"]
    assert list(line["method"]) == ["identity", "peer_linear", "spawning"]
    assert list(line.columns) == list(main.columns)
    assert {*main["status"], *line["status"]} == {"ok"}
    assert (fresh.path / "calls.txt").read_text() == "xxxx"  # two seeds in each grid: no worker ran the job again


def example(page, heading):
    """The first code and the first config under a heading."""
    text = (ROOT / "docs" / page).read_text().partition(heading)[2]
    code, lines = (re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1] for language in ("python", "yaml"))
    return code, yaml.safe_load(lines)


def test_the_guides_example_and_a_copy_of_a_peer_join_the_stored_rows(fresh):
    """On one signal and noise law of the stored grid. tests/experiments/leaderboard has the other cases."""
    code, config = example("extending.md", "## Write a function")
    linear = (ROOT / "src/distshrink/experiments/comparison/peers/linear.py").read_text()
    (fresh.path / "my_study.py").write_text(code)
    (fresh.path / "copied.py").write_text(linear.replace("peer_linear", "my_linear"))
    stored = yaml.safe_load((ROOT / "config/config.yaml").read_text())["compare"]
    compare = {key: stored[key] for key in ("n", "etas", "seeds", "clean_size")} | {"line": None, "real": None}
    compare["methods"] = {"my_linear": "copied:my_linear"}
    printed = fresh.run(
        "leaderboard", compare=compare, leaderboard={"stored": str(ROOT / "results/reference")}, **config
    )

    assert {path.stem for path in fresh.path.glob("results/comparison/*/*/*")} == {"rescale", "my_linear"}
    assert re.search(r"^→ +\d+ +rescale +\d\.\d\d ", printed, re.MULTILINE)
    assert (fresh.path / "figures/leaderboard.png").stat().st_size
    board = pd.read_csv(fresh.table("leaderboard")).query("setting == 'all'").set_index("method")
    assert list(board.loc[["my_linear", "peer_linear"], "source"]) == ["run", "stored"]
    cells = pd.read_csv(ROOT / "results/reference/comparison.csv").query("signal == 'skewed' and noise == 'laplace'")
    errors = cells.pivot(index="eta", columns="method", values="error")
    for column, rival in (
        ("ratio", errors[board["rival"].iloc[0]]),
        ("ratio_to_best", errors.filter(like="peer_").min(axis=1)),
    ):
        assert board.loc["my_linear", column] == pytest.approx(gmean(errors["peer_linear"] / rival))


def test_the_documented_signal_and_noise_run_only_the_new_cells(fresh):
    code, added = example("methods.md", "## A signal or a noise law")
    base = only("peer_unimodal", "peer_linear") | {"line": None}
    fresh.run("comparison_table", compare=base)
    before = fresh.tables()["comparison"].splitlines()

    (fresh.path / "my_study.py").write_text(code)
    config = base | added["compare"]
    assert fresh.run("comparison_table", compare=config).count("rule compare_cell:") == 2 * 2 * 2 - 2
    assert set(before) < set(fresh.tables()["comparison"].splitlines())
    table = pd.read_csv(fresh.table("comparison"))
    assert len(table) == 8
    assert (table["status"] == "ok").all()

    (fresh.path / "my_study.py").write_text(code + "\n\ndef another(y):\n    return y\n")
    assert fresh.planned("comparison_table", compare=config) == []
    fresh.edit("my_study.py", "rng.lognormal(0,", "rng.lognormal(1,")
    assert fresh.planned("comparison_table", compare=config).count("compare_cell") == 4


def test_a_study_is_one_folder_and_the_documented_line(fresh):
    line = re.search("```python\n(Study.*)", (ROOT / "docs/development.md").read_text())[1]
    fresh.edit("workflow/rules/studies.smk", "PLAN = Plan(", f"PLAN = Plan({line},")
    (folder := fresh.path / "src/distshrink/experiments/extensions/spread").mkdir()
    (folder / "__init__.py").touch()
    (folder / "measure.py").write_text("def spread_rows(seed, n):\n    return [{'n': n, 'value': seed + 1 / n}]\n")
    fresh.run("spread_table")
    assert fresh.tables() == {"spread": "n,value\n100,0.01\n1000,0.001\n"}

    (folder / "figures.py").write_text("def curve_figure(spread): ...\n")
    (fresh.path / "results/metrics/spread/n-100.json").unlink()
    planned = {path for path in fresh.planned_files() if "spread" in path or "/curve" in path}
    assert planned == {"results/metrics/spread/n-100.json", "paper/tables/spread.csv", "paper/figures/curve.pdf"}

    fresh.edit(folder / "figures.py", "(spread)", "(spred)")
    assert "curve_figure asks for 'spred', which is not one of seed, spread" in fresh.run(succeeds=False)
