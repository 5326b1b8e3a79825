"""Flags that are repeated, baselines, codes and frequencies: input that may be meant in another way."""

import json

import numpy as np
import pandas as pd
import pytest

from distshrink import recover
from distshrink.cli.flags import build_parser
from distshrink.cli.main import main
from distshrink.observations.observe import Facts, observe


@pytest.fixture(autouse=True)
def frame(tmp_path, monkeypatch, rng):
    monkeypatch.chdir(tmp_path)
    edu = np.r_[rng.choice(["high", "low", "mid"], 150), rng.choice(["low", "mid"], 150)]
    table = pd.DataFrame({"g": np.repeat(["A", "B"], 150), "edu": edu, "se": rng.uniform(0.3, 1, 300)})
    table["code"], table["count"] = table.edu.map({"high": 2, "low": 7, "mid": 10}), rng.integers(1, 9, 300)
    table["y"] = rng.normal(table.edu.map({"high": 2, "low": 0, "mid": 1}), 1.2)
    table["linked"] = rng.normal(5 * table.se, table.se)
    table.to_csv("in.csv", index=False)
    return pd.read_csv("in.csv", float_precision="round_trip")


def described(flags, capsys):
    assert main(["describe", "in.csv", "--kurtosis", "3", *flags.split()]) == 0
    printed = capsys.readouterr().out
    return json.loads(printed) if "--json" in flags else printed


def test_a_second_list_of_replicates_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["describe", "in.csv", "--replicates", "a,b", "--replicates", "c,d"])
    assert "--replicates is given twice" in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["above", "below", "quantiles", "covariates", "categories"])
def test_lists_add_up(flag):
    twice, once = (
        build_parser().parse_args(f"describe in.csv {flags}".split())
        for flags in (f"--{flag} 1 --{flag} 2,3", f"--{flag} 1,2,3")
    )
    assert getattr(twice, flag) == getattr(once, flag)


def test_any_other_flag_keeps_its_last_value_and_says_so(capsys):
    found = described("--columns code --columns y --sigma 1 --sigma 1 --json", capsys)
    assert found["estimates"][0]["column"] == "y"
    assert found["warnings"] == ["--columns is given more than once, and only the last counts"]


def test_each_slope_names_its_baseline(capsys):
    printed = described("--columns y --sigma 1 --by g --covariates edu", capsys)
    first, second = printed.split("g = B")
    assert "slope for edu=mid (against high)" in first and "slope for edu=mid (against low)" in second


def test_codes_get_a_note_until_they_are_declared(frame, capsys):
    assert "(--categories code)" in described("--columns y --sigma 1 --covariates code", capsys)
    found = described("--columns y --sigma 1 --covariates code --categories code --json", capsys)
    assert [(each["covariate"], each["baseline"]) for each in found["slopes"]] == [("code=7", "2"), ("code=10", "2")]
    assert [each["value"] for each in found["slopes"]] == pytest.approx([-2, -1], abs=0.5)
    assert not found["warnings"]
    assert "Note: the covariate 'code'" in repr(recover(frame.y, 1, covariates=frame.code, kurtosis=3))


def test_frequencies_get_a_note(capsys):
    assert (
        main(
            [
                "denoise",
                "in.csv",
                "--columns",
                "y",
                "--sigma",
                "1",
                "--kurtosis",
                "3",
                "--weights",
                "count",
                "--output",
                "out.csv",
            ]
        )
        == 0
    )
    assert "note: the weights look like frequencies" in capsys.readouterr().out


def test_which_input_gets_a_note(rng):
    def notes(y=None, **facts):
        return observe(rng.normal(size=60) if y is None else y, 1, Facts(**facts)).notes

    assert notes(np.arange(60) / 10, weights=rng.integers(50, 900, 60))
    assert not notes(weights=rng.integers(50, 900, 60))
    assert not notes(weights=rng.uniform(1, 5, 60))
    assert not notes(weights=rng.integers(2, size=60))
    assert not notes(weights=rng.integers(1, 5, 60), clusters=np.arange(60) // 3)
    assert not notes(covariates=np.column_stack([rng.integers(2, size=60), rng.integers(18, 80, 60)]))


def test_independent_errors(frame, capsys):
    found = described("--columns linked --se-columns se --independent-errors --json", capsys)
    expected = recover(frame.linked, frame.se, independent_errors=True, kurtosis=3).mean()
    assert found["estimates"][0]["value"] == pytest.approx(expected.value)
    assert expected.value < frame.linked.mean() - 0.05  # the precise rows, which are the low ones, count for more
    assert not any("predict its values" in each for each in found["warnings"])
