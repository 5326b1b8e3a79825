"""Random combinations of noise, limits, design and covariates, as tables whose rows and units can be changed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from distshrink import noise, recover

KINDS = ("sigma", "errors", "df", "cv", "binomial", "poisson", "wide replicates", "long replicates")
COUNTS = ("binomial", "poisson")
_DESIGNS = ((), ("weights",), ("clusters",), ("weights", "strata", "clusters"))
_COVARIATES = ((), (), ("age",), ("site",), ("age", "site"))
_READINGS = ["first", "second", "third"]
_SIGMA, _CV, _STEP = 0.8, 0.25, 0.5
_BINOMIAL_SCALE = 15  # the mean of X is near 4, and a probability is X over this


@dataclass(frozen=True)
class Study:
    """One row of `table` for each unit. `limits` are options of `recover`, and a text among them names a column."""

    kind: str
    table: pd.DataFrame
    limits: dict
    design: tuple
    covariates: tuple
    population: np.ndarray  # a large sample of X
    unit: float = 1.0
    independent_errors: bool = False

    def __repr__(self):
        return f"{self.kind}, {len(self.table)} rows, {self.limits}, {self.design}, {self.covariates}"

    def rows(self, positions):
        return replace(self, table=self.table.iloc[positions])

    def in_other_units(self, factor):
        """Of X, and of the weights and a covariate. A probability has none."""
        table = self.table.assign(age=12 * self.table.age + 5, weights=37.1 * self.table.weights)
        return replace(self, table=table, unit=1.0 if self.kind == "binomial" else factor)

    def with_rows_of_weight_0(self, rng):
        """They are unlike the others in every way: higher, noisier, unrounded and from another site."""
        table = self.table if "weights" in self.design else self.table.assign(weights=1.0)
        extra = table.sample(len(table) // 2, random_state=rng).assign(weights=0.0, site="abroad")
        extra = extra.set_axis(extra.index + " again").assign(errors=3 * extra.errors.to_numpy())
        if self.kind in COUNTS:
            extra["y"] = extra.sizes
        else:
            extra[["y", *_READINGS]] *= rng.uniform(1, 3, (len(extra), 4))
        both = pd.concat([table, extra]).sample(frac=1, random_state=rng)
        return replace(self, table=both, design=tuple({*self.design, "weights"}))

    def fit(self):
        design = {name: self.table[name] for name in self.design}
        limits = {name: self._scaled(given) for name, given in self.limits.items()}
        options = design | limits | {"independent_errors": self.independent_errors}
        return recover(*self._measured(), covariates=self._covariates(), **options)

    def predicted_by(self, found):
        """(4, rows), in the order of the table."""
        limits = {name: self._scaled(given) for name, given in self.limits.items() if isinstance(given, str)}
        return self.by_row(found.predict(*self._measured(), self._covariates(), **limits))

    def by_row(self, individuals):
        return np.array([figure.loc[self.table.index] for figure in individuals]) / self.unit

    def _scaled(self, given):
        if isinstance(given, tuple):
            return tuple(None if end is None else self.unit * end for end in given)
        return self.unit * (self.table[given] if isinstance(given, str) else given)

    def _covariates(self):
        return self.table[list(self.covariates)] if self.covariates else None

    def _measured(self):
        table, unit = self.table, self.unit
        match self.kind:
            case "sigma":
                return unit * table.y, unit * _SIGMA
            case "errors":
                return unit * table.y, unit * table.errors
            case "df":
                return unit * table.y, noise.StandardErrors(unit * table.errors, df=table.sizes)
            case "cv":
                return unit * table.y, noise.Proportional(_CV)
            case "binomial":
                return table.y, noise.Binomial(table.sizes)
            case "poisson":
                return table.y, noise.Poisson(table.sizes / unit)
            case "wide replicates":
                return unit * table[_READINGS], noise.Replicates()
        # The lines come in no order, and the rest is given for each unit, by its name.
        lines = table[_READINGS].rename_axis("unit").reset_index().melt("unit").dropna()
        lines = lines.sample(frac=1, random_state=np.random.default_rng(list(table.index[0].encode())))
        return unit * lines.value, noise.Replicates(units=lines.unit)


def random_study(seed, rows=250):
    """The seeds take the kinds of noise in turn."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    design, covariates = (options[rng.integers(len(options))] for options in (_DESIGNS, _COVARIATES))
    spike = kind in ("sigma", "errors", "df", "poisson") and rng.random() < 0.25
    table = _true_values(rng, 100_000, spike=spike, scale=1 / _BINOMIAL_SCALE if kind == "binomial" else 1)
    population, table = table.x.to_numpy(), table[:rows].set_axis([f"unit {row}" for row in range(rows)])
    clusters = rng.integers(30, size=rows)
    table = table.assign(weights=rng.lognormal(0, 0.5, rows), clusters=clusters, strata=clusters % 3)
    table = _with_readings(table.rename_axis("unit"), kind, rng)

    limits = {"spike": 0} if spike else {}
    if rng.random() < 0.5:
        limits["bounds"] = (0, None)
    if kind not in COUNTS:
        table, censoring = _as_recorded(table, kind, rng)
        limits |= censoring
    return Study(kind, table, limits, design, covariates, population)


def _true_values(rng, count, *, spike, scale):
    age, site = rng.uniform(20, 80, count), rng.choice(["north", "south", "west"], count)
    shape = rng.choice([4, 9, 40])
    x = (2 + 0.03 * age + (site == "south")) * rng.gamma(shape, 1 / shape, count)
    x = np.minimum(x, _BINOMIAL_SCALE - 1) * (rng.random(count) > 0.3 * spike)
    return pd.DataFrame({"x": scale * x, "age": age, "site": site})


def _with_readings(table, kind, rng):
    x, rows = table.x.to_numpy(), len(table)
    sizes, errors = rng.integers(2, 20, rows), rng.uniform(0.4, 1.4, rows)
    match kind:
        case "df":
            y, errors = rng.normal(x, 2 / (sizes + 1) ** 0.5), 2 * np.sqrt(rng.chisquare(sizes) / sizes / (sizes + 1))
        case "cv":
            y = x * rng.lognormal(-0.0303, 0.246, rows)
        case "binomial":
            sizes = 3 * sizes
            y = rng.binomial(sizes, x)
        case "poisson":
            y = rng.poisson(x * sizes)
        case _:
            y = rng.normal(x, _SIGMA if kind == "sigma" else errors)
    shifts = np.array([-0.4, 0, 0.4]) * (kind == "wide replicates") * rng.integers(2)
    readings = x[:, None] * rng.gamma(12, 1 / 12, (rows, 3)) + shifts
    readings[rng.random(rows) < 0.4, 2] = np.nan
    return table.assign(y=y, sizes=sizes, errors=errors, **dict(zip(_READINGS, readings.T, strict=True)))


def _as_recorded(table, kind, rng):
    """Perhaps rounded, and perhaps censored at about a fifth of the rows."""
    columns, limits = ["y", *_READINGS], {}
    values = table[columns].to_numpy()
    if rng.random() < 0.3:
        values = _STEP * np.round(values / _STEP)
    own = rng.choice([1.6, 2.4, 3.1], len(table))
    match rng.integers(3 if "replicates" in kind else 4):
        case 1:
            values, limits = np.where(values < 2.4, 1.2, values), {"detection_limit": 2.4}
        case 2:
            values, limits = np.minimum(values, 5), {"ceiling": 5}
        case 3:
            values, limits = np.where(values < own[:, None], own[:, None] / 2, values), {"detection_limit": "limit"}
    return table.assign(limit=own, **dict(zip(columns, values.T, strict=True))), limits
