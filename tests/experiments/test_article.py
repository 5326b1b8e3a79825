"""The article types no result by hand, and what it derives or computes is right."""

import re

import pandas as pd
import pytest
import sympy

from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.report.article.contrasts import contrasts, dimension_contrasts, outcome
from tests.checkout import ROOT

SOURCES = sorted((ROOT / "paper").rglob("*.typ"))
CONSTANTS = [
    "nominal = 0.95",
    "normal-quantile = 1.96",
    "poor = 0.9",
    "CC BY 2.0",
    "CC BY 4.0",
    'numbering: "1.1"',
]
NUMBER = re.compile(r"\d+\.\d+(?!\d|pt|cm|em|fr)|\d+ ?%|\d{1,3},\d{3}|\b\d+ (?:of (?:the )?\d+|times\b)")
OUTCOME = re.compile(r"(?<![.\w\"])(?:beats?|wins?|ties?|loses?|outperforms?)\b(?![\":])")


def typed(pattern, source):
    source = re.sub(r'(finding|holds)\("[^"]*"\)', "", source)  # these look up a claim by its words
    for constant in CONSTANTS:
        source = source.replace(constant, "")
    return pattern.findall(source)


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_no_result_is_typed_by_hand(path):
    source = path.read_text(encoding="utf-8")
    assert typed(NUMBER, source) == []
    assert typed(OUTCOME, source) == []


@pytest.mark.parametrize("text", ["a ratio of 0.88.", "covers 95% of", "in 8 of the 24", "on 4,000 rows", "3 times"])
def test_a_typed_number_is_caught(text):
    assert typed(NUMBER, text)


def test_a_typed_outcome_is_caught_and_a_built_one_is_not():
    assert typed(OUTCOME, "`second` beats it, and #verbs.ties the rest") == ["beats"]


def test_every_reference_is_cited():
    keys = re.findall(r"^@\w+{(\w+),", (ROOT / "paper/references.bib").read_text(encoding="utf-8"), re.MULTILINE)
    cited = re.findall(r"@(\w+)", "".join(path.read_text(encoding="utf-8") for path in SOURCES))
    assert set(keys) <= set(cited)


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [
        ((0.8, 0.7, 0.9), "wins"),
        ((1.3, 1.1, 1.5), "loses"),
        ((0.8, 0.6, 1.1), "unclear"),
        ((1.01, 0.7, 1.5), "ties"),
        ((0.99, 0.985, 0.995), "ties"),
    ],
)
def test_outcomes(ratio, expected):
    assert outcome(Interval(*ratio), 0.05) == expected


def stored(name):
    return pd.read_csv(ROOT / f"results/reference/{name}.csv")


def test_contrasts_agree_with_the_stored_summaries():
    found = contrasts({name: stored(name) for name in ("comparison", "real_noise")}, 0.05).query("rival == 'best_peer'")
    grid = found.query("study == 'comparison' and group == 'all'").set_index("method")["value"]
    assert grid.to_dict() == pytest.approx(stored("comparison_summary").set_index("method")["ratio"].to_dict())
    real = found.query("study == 'real_noise' and group == '2'").set_index("method")["high"]
    summary = stored("real_noise_summary").query("part == 'reported' and readings == 2 and measure == 'over_best_peer'")
    assert real.to_dict() == pytest.approx(summary.set_index("method")["high"].to_dict())


def test_dimension_contrasts_are_ratios_of_the_stored_means():
    means = stored("dimensions")
    means = means.assign(name=means["score"] + " " + means["method"])
    errors = means.set_index(["signal", "dimension", "n", "noise", "measure", "name"])["error"].to_dict()
    found = dimension_contrasts(stored("dimensions_seeds"), 0.05)
    assert len(found)
    for *setting, method, rival, value in found.iloc[:, :8].itertuples(index=False):
        assert value == pytest.approx(errors[*setting, method] / errors[*setting, rival])


def test_the_constant_of_the_fourth_moment_term():
    """In the plane, for any kurtosis: the Monge-Ampère residual loses its η² term for one constant only."""
    x, y, eta, kappa, constant = sympy.symbols("x y eta kappa c")
    axes = (x, y)
    p = 2 + x - y + x * y + x**2 + x**3 * y - 2 * y**3 + 3 * x**4 + y**4 + x**2 * y**2 + x**5 + x * y**4
    q = p
    for axis in axes:  # E p(y − σZ), exactly, since p has degree 5
        q += eta * q.diff(axis, 2) + (2 * eta) ** 2 * kappa / 24 * q.diff(axis, 4)
    q = sympy.expand(q)

    # Derivatives of a general q, so that SymPy need not differentiate a large quotient.
    density = sympy.Function("q")(*axes)
    score = [density.diff(axis) / density for axis in axes]
    loss = sum(part**2 / 2 + part.diff(axis) for part, axis in zip(score, axes, strict=True))
    moved = sympy.Matrix(
        [
            axis + eta * part - eta**2 / 2 * loss.diff(axis) + eta**2 * constant * density.diff(axis, 3) / density
            for part, axis in zip(score, axes, strict=True)
        ]
    )
    jacobian, origin = moved.jacobian(axes), dict.fromkeys(axes, 0)
    values = {term: q.diff(*term.variables).subs(origin) for term in jacobian.atoms(sympy.Derivative)}
    values[density] = q.subs(origin)

    def to_second_order(expression):
        expression = expression.xreplace(values).subs(origin)
        return sum(expression.diff(eta, k).subs(eta, 0) * eta**k / sympy.factorial(k) for k in range(3))

    at_moved = p.xreplace(dict(zip(axes, moved.applyfunc(to_second_order), strict=True)))
    (a, b), (c, d) = jacobian.applyfunc(to_second_order).tolist()
    residual = sympy.expand(to_second_order(values[density] - at_moved * (a * d - b * c)))
    assert (residual.coeff(eta, 0), residual.coeff(eta, 1)) == (0, 0)
    assert sympy.solve(residual.coeff(eta, 2), constant) == [(kappa - 3) / 6]
