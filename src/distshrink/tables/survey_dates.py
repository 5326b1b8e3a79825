"""Dates, times and durations, which Stata, SPSS and SAS store as numbers with a display format.

pyreadstat's own conversion wraps a duration round at 24 hours, and stops at a code such as 99999999.
"""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow

from distshrink.arrays import Array
from distshrink.tables.table import Column

_DAY = 86_400
_FIRST, _END = np.datetime64("0001-01-01"), np.datetime64("10000-01-01")  # what Python's dates can hold
_LONGEST_DURATION = 1000 * 365 * _DAY
_ORIGINS = {"dta": "1960-01-01", "sav": "1582-10-14", "sas7bdat": "1960-01-01", "xport": "1960-01-01"}

# A format, what it shows, and the seconds in its unit. A clock shows the time of day of a duration or of a moment.
_SAS: list[tuple[str, str, float]] = [
    (r"DATE|(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|(WEEK|WORD)DAT[EX]|(IS|E|B)8601DA", "date", _DAY),
    (r"DTDATE|[EB]8601DN", "date", 1),
    (r"DATETIME|DATEAMPM|MDYAMPM|(IS|E|B)8601DT", "moment", 1),
    (r"TOD|TIMEAMPM", "clock", 1),
    (r"TIME|HHMM|(IS|E|B)8601TM", "duration", 1),
]
_FORMATS: dict[str, list[tuple[str, str, float]]] = {
    "dta": [
        (r"%-?t?d.*", "date", _DAY),
        (r"%-?t[cC][HhMmSsAaPp:._]+", "clock", 0.001),
        (r"%-?t[cC].*", "moment", 0.001),
    ],
    "sav": [(r"[AEJS]?DATE", "date", 1), (r"DATETIME|YMDHMS", "moment", 1), (r"[DM]?TIME", "duration", 1)],
    "sas7bdat": _SAS,
    "xport": _SAS,
}
# Formats that show a month, a quarter or another part of a date. SPSS and SAS store the whole date all the same.
_SAS_PERIODS = (
    r"MONYY|YYMON|(MMYY|YYMM|YYQR?)[CDNPS]?|YEAR|QTRR?|MONTH|MONNAME|WEEK[UVW]|WEEKDAY|DOWNAME|DAY|JULIAN|JULDAY"
    r"|NLDATE(YM|YQ|YR|YW|MN)?"
)
_SAS_PERIOD_FORMATS: list[tuple[str, str, float]] = [(_SAS_PERIODS, "date", _DAY), (r"DT(MONYY|YYQC|YEAR)", "date", 1)]
_PERIOD_FORMATS: dict[str, list[tuple[str, str, float]]] = {
    "dta": [(r"%-?t?[wmqh].*", "date", _DAY)],
    "sav": [(r"MOYR|QYR|WKYR", "date", 1)],
    "sas7bdat": _SAS_PERIOD_FORMATS,
    "xport": _SAS_PERIOD_FORMATS,
}
_STATA_PERIODS_A_YEAR = {"w": 52, "m": 12, "q": 4, "h": 2}  # it counts them from the first of 1960
_MOST_YEARS = 10_000
# The years in which a leap second came just before January, and just before July. Stata's %tC counts them.
_LEAP_SECONDS = {
    "01": [*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017],
    "07": [1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015],
}


def dated(values: Array, kind: str, display: str, codes: Collection[Any]) -> Column | None:
    """None if the format is not of a date or time. Labelled `codes`, and values out of range, stay numbers."""
    found = _matching(_FORMATS[kind] + _PERIOD_FORMATS[kind], display)
    if found is None:
        return None
    _, shows, unit = found
    with np.errstate(over="ignore"):
        seconds = unit * (_first_days(values, display) if kind == "dta" and is_period(kind, display) else values)
    if "tC" in display:
        seconds = _without_leap_seconds(seconds)
    origin = np.datetime64(_ORIGINS[kind], "us")
    valid = np.isfinite(seconds) & ~np.isin(values, [code for code in codes if not isinstance(code, str)])
    if shows == "clock":
        shows = "moment" if (np.abs(seconds[valid]) > 365 * _DAY).any() else "duration"
    if shows == "duration":
        valid &= np.abs(seconds) < _LONGEST_DURATION
    else:
        first, end = ((day - origin) / np.timedelta64(1, "s") for day in (_FIRST, _END))
        valid &= (seconds >= (_DAY if kind == "sav" else first)) & (seconds < end)  # SPSS's dates begin on day 1
    column = _converted(np.where(valid, seconds, 0), valid, shows, origin)
    if not len(strays := np.flatnonzero(~valid & ~np.isnan(values))):
        return pyarrow.chunked_array([column])
    cells = ["" if cell is None else cell for cell in column.to_pylist()]
    for row, value in zip(strays, values[strays].tolist(), strict=True):
        cells[row] = int(value) if value.is_integer() and abs(value) < 2**53 else value
    return cells


def is_period(kind: str, display: str) -> bool:
    return _matching(_PERIOD_FORMATS[kind], display) is not None


def _matching(formats: list[tuple[str, str, float]], display: str) -> tuple[str, str, float] | None:
    return next((each for each in formats if re.fullmatch(rf"({each[0]})[\d.]*", display)), None)


def _first_days(periods: Array, display: str) -> Array:
    """The day, from 1960, on which each of Stata's periods begins; NaN for a number that is no period."""
    letter = display.lstrip("%-t")[0]
    a_year = _STATA_PERIODS_A_YEAR[letter]
    valid = (np.abs(periods) < _MOST_YEARS * a_year) & (periods == np.floor(periods))
    years, within = np.divmod(np.where(valid, periods, 0).astype(np.int64), a_year)
    if letter == "w":  # every year's first week begins on 1 January
        months, days = 12 * years, 7 * within
    else:
        months, days = 12 * years + 12 // a_year * within, np.zeros_like(within)
    origin = np.datetime64(_ORIGINS["dta"])
    starts = (origin.astype("datetime64[M]") + months).astype("datetime64[D]") + days
    return np.where(valid, (starts - origin).astype(float), np.nan)


def _converted(seconds: Array, valid: np.ndarray, shows: str, origin: np.datetime64) -> pyarrow.Array:
    whole = np.floor(seconds)
    # SPSS counts so many seconds that float64 keeps only five decimals of them.
    decimals = 5 if np.abs(seconds).max(initial=0) > 2**32 else 6
    ticks = whole.astype(np.int64) * 10**6 + np.round(np.round(seconds - whole, decimals) * 1e6).astype(np.int64)
    if shows == "duration":
        is_time_of_day = ((ticks >= 0) & (ticks < _DAY * 10**6)).all()
        return pyarrow.array(ticks, pyarrow.time64("us") if is_time_of_day else pyarrow.duration("us"), mask=~valid)
    moments = origin + ticks.astype("timedelta64[us]")
    is_date = shows == "date" and not (ticks % (_DAY * 10**6)).any()
    return pyarrow.array(moments.astype("datetime64[D]") if is_date else moments, mask=~valid)


def _without_leap_seconds(seconds: Array) -> Array:
    days = sorted(f"{year}-{month}-01" for month, years in _LEAP_SECONDS.items() for year in years)
    starts = (np.array(days, "datetime64[s]") - np.datetime64(_ORIGINS["dta"])).astype(float) + np.arange(len(days))
    return seconds - np.searchsorted(starts, seconds, side="right")
