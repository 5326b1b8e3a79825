"""The cases that each release since 0.3.0 stored, and what it means to answer as it did."""

import json
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from tests.data.questions import answer

DATA = Path(__file__).parents[1] / "data"
TOLERANCE = {"rtol": 1e-6, "atol": 1e-9}
SINGLE_PRECISION = {"rtol": 1e-4, "atol": 1e-4}  # for a network


def stored(folder, suffix=".npz"):
    return [
        pytest.param(listing.with_name(name + suffix), case, id=f"{listing.parts[-3]}-{name}")
        for listing in sorted(DATA.glob(f"*/{folder}/expected.json"))
        for name, case in json.loads(listing.read_text()).items()
    ]


def assert_answers(result, answers):
    for method, arguments, expected in answers:
        found = answer(result, method, arguments)
        if method == "slopes":
            assert list(found) == list(expected)
            found, expected = list(found.values()), list(expected.values())
        assert_allclose(found, expected, equal_nan=False, err_msg=method, **TOLERANCE)
