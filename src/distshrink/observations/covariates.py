"""Covariates as a matrix of numbers, with an indicator for each category but the first."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.labels import as_frame, is_missing
from distshrink.noise.readings import refuse_rows

_MOST_TERMS = 100
ROWS_PER_TERM = 5
_COLLINEAR = 1e-10  # the share of a term's variance that the earlier ones leave unexplained


@storable("coding")
class Coding(NamedTuple):
    categories: dict[str, list[str] | None]  # of each covariate; None for numbers
    named: bool

    @property
    def terms(self) -> list[str]:
        return [
            term
            for name, categories in self.categories.items()
            for term in ([name] if categories is None else [f"{name}={each}" for each in categories[1:]])
        ]

    @property
    def baselines(self) -> dict[str, str]:
        """For each term that is a category, the one that it is compared with."""
        return {
            f"{name}={each}": categories[0]
            for name, categories in self.categories.items()
            if categories
            for each in categories[1:]
        }


def encode(given: Any, row_name: Callable[[int], str], coding: Coding | None = None) -> tuple[Coding, Array]:
    """The matrix (n, terms), by a new coding or by that of an earlier fit."""
    frame, named = as_frame(given, "covariates")
    if coding is None:
        coding = Coding({name: _categories(frame[name], name) for name in frame}, named)
        if len(coding.terms) > _MOST_TERMS:
            raise ValueError(
                f"the covariates and their categories make {len(coding.terms):,} terms, over {_MOST_TERMS}"
            )
    elif named and not coding.named and {f"x{name}" for name in frame} == set(coding.categories):
        frame = frame[[name.removeprefix("x") for name in coding.categories]]  # pandas' own labels, in another order
    elif named and coding.named and set(frame) >= set(coding.categories):
        frame = frame[list(coding.categories)]
    elif frame.shape[1] != len(coding.categories) or (named and coding.named):
        raise ValueError(f"the covariates are {list(frame)}, but the fit had {list(coding.categories)}")
    parts = [
        _terms(frame.iloc[:, index], name, categories, row_name)
        for index, (name, categories) in enumerate(coding.categories.items())
    ]
    return coding, np.hstack(parts)


def _categories(column: Any, name: str) -> list[str] | None:
    """In their declared order, or else in that of the alphabet."""
    if column.dtype.kind in "mMc":
        raise ValueError(f"the covariate {name!r} has type {column.dtype}; give it as real numbers or as categories")
    present = column[~is_missing(column)]
    if column.dtype == "category":
        return [str(each) for each in present.cat.remove_unused_categories().cat.categories]
    return None if present.infer_objects().dtype.kind in "biuf" else sorted(map(str, present.unique()))


def _terms(column: Any, name: str, categories: list[str] | None, row_name: Callable[[int], str]) -> Array:
    import pandas as pd

    refuse_rows(is_missing(column), row_name, lambda _: f"the covariate {name!r} is missing")
    if categories is None:
        values = pd.to_numeric(column, errors="coerce").to_numpy(float)
        refuse_rows(~np.isfinite(values), row_name, lambda row: f"{name} is {column.iloc[row]}, not a finite number")
        return values[:, None]
    codes, seen = pd.factorize(column)
    codes = pd.Index(categories).get_indexer([str(each) for each in seen])[codes]
    refuse_rows(codes < 0, row_name, lambda row: f"{name} is {str(column.iloc[row])!r}, a category that the fit lacks")
    return (codes[:, None] == np.arange(1, len(categories))).astype(float)


def without_absent_categories(coding: Coding, matrix: Array, weights: Array) -> tuple[Coding, Array]:
    """Drops the categories that only rows of weight 0 have. Such a row gets the population's shares of the others."""
    kept: dict[str, list[str] | None] = {}
    parts, start = [], 0
    for name, categories in coding.categories.items():
        width = 1 if categories is None else len(categories) - 1
        terms, start = matrix[:, start : start + width], start + width
        if categories is not None:
            indicators = np.column_stack([1 - terms.sum(1), terms])
            shares = weights @ indicators / weights.sum()
            indicators = indicators[:, shares > 0]
            indicators[~indicators.any(1)] = shares[shares > 0]
            categories = [each for each, share in zip(categories, shares, strict=True) if share > 0]
            terms = indicators[:, 1:]
        kept[name] = categories
        parts.append(terms)
    return coding._replace(categories=kept), np.hstack(parts)


def require_identified(coding: Coding, matrix: Array) -> None:
    """Each term must vary in a way of its own, among the rows that are fitted."""
    for name, categories in coding.categories.items():
        if categories is not None and len(categories) < 2:
            raise ValueError(f"the covariate {name!r} is constant ({categories[0]})")
    if len(matrix) < (needed := ROWS_PER_TERM * (matrix.shape[1] + 1)):
        raise ValueError(f"too few rows: {len(matrix)}, and these covariates need at least {needed}")
    for name, values in zip(coding.terms, matrix.T, strict=True):
        if not np.ptp(values):
            raise ValueError(f"the covariate {name!r} is constant ({values[0]:g})")
    centred = matrix - matrix.mean(0)
    centred /= np.linalg.norm(centred, axis=0)
    correlations = centred.T @ centred
    for index in range(1, len(correlations)):
        fit = np.linalg.solve(correlations[:index, :index], correlations[:index, index])
        if 1 - fit @ correlations[:index, index] < _COLLINEAR:
            others = [name for name, weight in zip(coding.terms, fit, strict=False) if weight**2 > _COLLINEAR]
            raise ValueError(f"the covariates are collinear: {coding.terms[index]!r} follows from {others}; drop one")
