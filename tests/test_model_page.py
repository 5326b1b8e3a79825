"""docs/model.md and the table in docs/method.md against the code: their names, their order and their equations."""

import ast
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit

from distshrink import families, recover
from distshrink.laws.grid import catalogue
from distshrink.laws.grid.averaging import candidate_weights
from distshrink.laws.grid.fit import build_likelihood
from distshrink.laws.grid.pilot import PilotLaw
from distshrink.laws.grid.search import fit_candidates
from distshrink.observations.observe import Facts, observe
from distshrink.settings import Settings

DOCS = Path(__file__).parents[1] / "docs"
MODEL = (DOCS / "model.md").read_text(encoding="utf-8")
Y = np.random.default_rng(0).normal(0, 2, 200)


def linked_code(text):
    """Pairs of a file and a name in it."""
    return [
        ((DOCS / path).resolve(), name) for name, path in re.findall(r"\[`([\w.]+)`\]\((\.\./src/\S+?\.py)\)", text)
    ]


def defined_names(path):
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
            yield from (f"{node.name}.{inner.name}" for inner in node.body if isinstance(inner, ast.FunctionDef))


@pytest.fixture(scope="module")
def traced():
    """The result, and each function that `recover(y, 1).sd()` calls, in the order of its first call."""
    calls = {}
    sys.setprofile(lambda frame, event, _: calls.setdefault(frame.f_code) if event == "call" else None)
    try:
        found = recover(Y, 1)
        found.sd()
    finally:
        sys.setprofile(None)
    return found, [(Path(code.co_filename).resolve(), code.co_qualname) for code in calls]


def test_every_linked_function_is_in_its_file():
    links = linked_code(MODEL)
    assert len(links) > 60
    assert [(path, name) for path, name in links if name != path.name and name not in defined_names(path)] == []


def test_the_path_is_the_order_of_the_calls(traced):
    _, calls = traced
    path = linked_code(MODEL.split("## ")[1])
    assert len(path) > 10
    assert [call for call in calls if call in path] == path


def test_the_table_of_priors_is_the_catalogue():
    t = np.linspace(-3, 3, 101)
    pilot, prefixes = PilotLaw("", t, t, t[[0, -1]]), {np.exp: "log ", expit: "logit ", np.asarray: ""}
    rows = {cells[1].strip(): cells[-2].strip() for line in MODEL.splitlines() if len(cells := line.split("|")) == 5}
    rows["2 peaks"] = rows["2 to 5 peaks"]
    for shape in (
        *(catalogue.NORMAL, catalogue.SKEWED, catalogue.POWER_TAILS),
        *(catalogue.no_spread(pilot), catalogue.peaks_shape(pilot, 2)),
        *(*catalogue.sharp_shapes(pilot), *catalogue.spiked_shapes(pilot)),
    ):
        priors = [
            f"{prefixes[each.transform]}{name} ({each.centre:g}, {each.sd:g})" for name, each in shape.priors.items()
        ]
        assert rows[shape.name] == ", ".join(priors).replace("-", "−")


def test_the_likelihood_and_the_weights_follow_their_equations():
    (readings,) = observe(Y, 1, Facts(kurtosis=3)).columns
    likelihood, _ = build_likelihood(readings, np.zeros((len(Y), 2)), None)
    grid, groups = likelihood.grid, likelihood.groups
    y, sigma, fine = groups.values[:, None], np.sqrt(groups.levels)[:, None], grid.widths < 0.5
    mean_density = -np.diff(stats.norm.cdf(y, grid.edges, sigma)) / grid.widths
    assert_allclose(likelihood.matrix[:, fine] / (2 / 50), mean_density[:, fine], atol=2e-4)

    # The normal family has two parameters, so its marginal likelihood can be summed on a lattice.
    candidates = fit_candidates([likelihood])
    normal, steps = candidates[0], np.linspace(-6, 6, 41)
    theta = normal.mode.at + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) @ normal.mode.root
    log_joint = likelihood.of(normal.family)(theta) @ groups.counts + stats.norm.logpdf(theta).sum(1)
    volume = (steps[1] - steps[0]) ** 2 * abs(np.linalg.det(normal.mode.root))
    assert normal.family.name == "normal"
    assert normal.log_odds == pytest.approx(np.logaddexp.reduce(log_joint) + np.log(volume), abs=0.25)

    odds = np.exp([each.log_odds - normal.log_odds for each in candidates])
    assert_allclose(candidate_weights(candidates), np.sqrt(odds) / np.sqrt(odds).sum())


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_the_interval_follows_its_equations(level, traced):
    found, _ = traced
    posterior = found._known.column(0).posterior
    laws, middles, widths = posterior.draws, posterior.grid.middles, posterior.grid.widths
    sds = np.sqrt(laws @ (middles**2 + widths**2 / 12) - (laws @ middles) ** 2)
    value, drawn = stats.trim_mean(sds, 0.25), min(level, 0.99)
    low, high = np.quantile(sds, [(1 - drawn) / 2, (1 + drawn) / 2])
    factor = 1.1 * stats.norm.ppf((1 + level) / 2) / stats.norm.ppf((1 + drawn) / 2)
    assert len(laws) == 672
    assert_allclose(found.sd(level), [value, value - factor * (value - low), value + factor * (high - value)])


CASES = [
    ("FORMULA", (50, 40), {"method": "first", "score": np.negative}, {}),
    ("PAPER_NETWORK", (50, 12), {"score": "network"}, {}),
    ("SUPPLIED_SCORE", (50, 1), {"score": np.negative}, {}),
    ("MIXTURE_SCORE", (50, 1), {"method": "second"}, {}),
    ("GRID", (50, 1), {}, {"weights": np.arange(50)}),
    ("BEST_ON_HELD_OUT_ROWS", (2000, 10), {}, {}),
    ("INDEPENDENT_AXES", (2000, 5), {}, {}),
    ("INDEPENDENT_AXES", (2000, 9), {}, {}),
    ("MIXTURE", (2000, 4), {}, {}),
    ("MIXTURE", (1999, 5), {}, {}),
    ("MIXTURE", (2000, 5), {}, {"covariates": np.arange(2000)}),
    ("MIXTURE", (50, 32), {}, {"weights": np.arange(50)}),
]


@pytest.mark.parametrize(("name", "shape", "settings", "facts"), CASES)
def test_the_choice_of_family(name, shape, settings, facts, rng):
    observations = observe(rng.normal(size=shape), 0.5, Facts(**facts))
    assert families.choose_family(observations, Settings(**settings)) is getattr(families, name)


def test_the_table_of_families_has_the_order_of_the_choice():
    table = re.findall(r"\| `([A-Z_]+)` \|", (DOCS / "method.md").read_text(encoding="utf-8"))
    assert table == re.findall(r"return ([A-Z_]+)\n", Path(families.__file__).read_text(encoding="utf-8"))
