"""The theorems, their corollaries, and how far their assumptions reach."""

from collections.abc import Iterator

import pandas as pd

from distshrink.experiments.paper.theorems.quadrature.noises import GAUSSIAN_FOURTH_MOMENTS, INDEPENDENT, SYMMETRIC
from distshrink.experiments.paper.theorems.rates.slopes import slopes
from distshrink.experiments.report.claims.verdict import claim, span
from distshrink.pipeline.storage import Row


class Rates:
    def __init__(self, curves: pd.DataFrame, criteria: Row) -> None:
        self.curves, self.slopes, self.criteria = curves, slopes(curves), criteria
        self.tolerance = criteria["slope_tolerance"]

    def covered(
        self, denoiser: str, noises: tuple[str, ...], quantity: str | None = None, *, at_smallest_eta: bool = False
    ) -> pd.DataFrame:
        """Rows for the smooth signal and the true σ: slopes, or else the errors at the smallest η."""
        table = self.curves.query("eta == eta.min()") if at_smallest_eta else self.slopes
        rows = table[(table["denoiser"] == denoiser) & table["noise"].isin(noises)]
        rows = rows.query("signal == 'bumps' and sigma_factor == 1")
        return rows if quantity is None else rows[rows["quantity"] == quantity]

    def near(self, rows: pd.DataFrame, slope: float) -> bool:
        resolved = rows["quadrature_share"] <= self.criteria["quadrature_share"]
        return len(rows) > 0 and bool((resolved & ((rows["slope"] - slope).abs() <= self.tolerance)).all())

    def rate_claim(self, text: str, source: str, rows: pd.DataFrame, slope: int) -> Row:
        measured = f"slopes {span(rows['slope'])} in {len(rows)} settings"
        criterion = f"every slope within {self.tolerance} of {slope}"
        return claim(text, source, criterion, measured, self.near(rows, slope), origin="paper")


def theorem_claims(curves: pd.DataFrame, criteria: Row) -> list[Row]:
    rates = Rates(curves, criteria)
    return [*_theorems(rates), *_corollaries(rates), *_universality(rates), *_assumptions(rates)]


def _theorems(rates: Rates) -> Iterator[Row]:
    for number, quantity, words in ((1, "moment", "smooth moments"), (3, "monge_ampere", "the Monge–Ampère equation")):
        first, second = (
            rates.covered("first", SYMMETRIC, quantity),
            rates.covered("second", GAUSSIAN_FOURTH_MOMENTS, quantity),
        )
        yield rates.rate_claim(f"`first` matches {words} to order η²", f"Theorem {number}", first, 2)
        yield rates.rate_claim(f"`second` matches {words} to order η³", f"Theorem {number + 1}", second, 3)


def _corollaries(rates: Rates) -> Iterator[Row]:
    margin = rates.criteria["constant_tolerance"]
    for number, quantity, text, wanted in (
        (1, "moment", "`tweedie` errs in moments by η E[∇m·s], to leading order", f"within {margin:.0%} of 1"),
        (2, "monge_ampere", "`tweedie` has a residual of at least η sup Δq", f"at least {1 - margin:g}"),
    ):
        rows = rates.covered("tweedie", SYMMETRIC, quantity)
        ratios = rates.covered("tweedie", SYMMETRIC, quantity, at_smallest_eta=True)["corollary_ratio"]
        yield claim(
            text,
            f"Corollary {number}",
            f"slopes within {rates.tolerance} of 1, and error over that term {wanted} at the smallest η",
            f"slopes {span(rows['slope'])}; ratios {span(ratios, '.3f')}",
            rates.near(rows, 1) and ratios.min() >= 1 - margin and (number == 2 or ratios.max() <= 1 + margin),
            origin="paper",
        )
    yield rates.rate_claim("Doing nothing errs at order η", "Section 1", rates.covered("identity", SYMMETRIC), 1)


def _universality(rates: Rates) -> Iterator[Row]:
    first = rates.covered("first", tuple(noise for noise in SYMMETRIC if noise != "gaussian"))
    yield rates.rate_claim("`first` needs neither Gaussian noise nor independent coordinates", "Section 3.2", first, 2)

    others = tuple(noise for noise in SYMMETRIC if noise not in GAUSSIAN_FOURTH_MOMENTS)
    matched, unmatched = rates.covered("second", GAUSSIAN_FOURTH_MOMENTS), rates.covered("second", others)
    yield claim(
        "`second` reaches order η³ whatever the noise law",
        "Assumption 2(ii), dropped",
        "slope 3 under every symmetric law",
        f"slopes {span(matched['slope'])} with Gaussian fourth moments, {span(unmatched['slope'])} without",
        rates.near(matched, 3) and rates.near(unmatched, 3),
        origin="ours",
        revised="a caveat for Gaussian fourth moments was withdrawn, since it only repeated Theorems 2 and 4",
    )

    independent = tuple(noise for noise in others if noise in INDEPENDENT)
    literal, corrected = rates.covered("second_literal", independent), rates.covered("second_kurtosis", independent)
    yield claim(
        "A term of the form (3 − κ)∂³q restores order η³ for other kurtoses",
        "After Theorem 4 (a sketch)",
        "slope 3 with the factor 3 − κ; caveat if only with (κ − 3)/3",
        f"slopes {span(literal['slope'])} with 3 − κ, {span(corrected['slope'])} with (κ − 3)/3",
        rates.near(literal, 3),
        rates.near(corrected, 3),
        origin="paper",
    )

    errors = rates.covered("first", SYMMETRIC, "moment", at_smallest_eta=True).groupby("dimension")["error"]
    spread, margin = (errors.max() / errors.min()).max(), rates.criteria["constant_tolerance"]
    yield claim(
        "The constant in the bound depends only on the test function",
        "Theorems 1 and 2",
        f"the error of `first` is the same under every noise law, within {margin:.0%}",
        f"it varies by a factor of {spread:.1f}, though the rate does not",
        spread <= 1 + margin,
        origin="paper",
        revised="a caveat for the rate alone was withdrawn, since the rate is another claim",
    )


def _assumptions(rates: Rates) -> Iterator[Row]:
    """The paper says that its assumptions suffice. That they are needed is our claim."""
    shrinkers = rates.slopes.query("denoiser in ('first', 'second') and quantity == 'moment'")
    for text, source, query, label in (
        ("The rates need symmetric noise", "Assumption 2", "noise == 'skewed'", "skewed noise"),
        (
            "The rates need a smooth density, which the square of Figure 5 lacks",
            "Assumption 1",
            "signal == 'square'",
            "the square",
        ),
        ("The rates need the true σ", "Section 1", "sigma_factor != 1", "a wrong σ"),
    ):
        found = shrinkers.query(query)["slope"]
        criterion = f"for {label}, `first` and `second` have moment slopes below {2 - rates.tolerance:g}"
        is_slower = bool(found.max() < 2 - rates.tolerance)
        yield claim(text, source, criterion, f"slopes {span(found)}", is_slower, origin="ours")
