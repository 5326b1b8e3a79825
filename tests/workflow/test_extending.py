import re

import pandas as pd
import yaml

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


def test_the_documented_example_runs_only_the_new_cells(fresh):
    page = (ROOT / "docs/extending.md").read_text()
    code, lines = (re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1] for language in ("python", "yaml"))
    base = only("peer_unimodal", "peer_linear") | {"line": None}
    fresh.run("compare", compare=base)
    before = fresh.tables()["comparison"].splitlines()

    (fresh.path / "my_study.py").write_text(code)
    added = yaml.safe_load(lines)["compare"]
    config = base | added | {"methods": base["methods"] | added["methods"]}
    assert fresh.planned("compare", compare=config).count("compare_cell") == 2 * 2 * 3 - 2
    fresh.run("compare", compare=config)
    assert set(before) < set(fresh.tables()["comparison"].splitlines())
    table = pd.read_csv(fresh.table("comparison"))
    assert len(table) == 12
    assert (table["status"] == "ok").all()

    (fresh.path / "my_study.py").write_text(code + "\n\ndef another(y):\n    return y\n")
    assert fresh.planned("compare", compare=config) == []
    fresh.edit("my_study.py", "rng.lognormal(0,", "rng.lognormal(1,")
    assert fresh.planned("compare", compare=config).count("compare_cell") == 6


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
