"""Replicates that obey some model give its law and its rows, with no warning."""

import numpy as np
import pytest

from distshrink import noise, recover
from tests.assertions import assert_recovered

pytestmark = pytest.mark.filterwarnings("error")
ROWS = 5000


def assay_in_duplicate(rng):
    x = rng.lognormal(0, 1, ROWS)
    return x, rng.normal(x[:, None], x[:, None] / 4, (ROWS, 2)), {}, 0.3


def blank_subtracted_assay(rng):
    x = rng.gamma(1.5, 2, ROWS)
    return x, rng.normal(x[:, None], np.hypot(0.5, 0.2 * x[:, None]), (ROWS, 2)), {}, 1


def skewed_recalls(rng):
    x = rng.lognormal(0, 0.5, ROWS)
    return x, x[:, None] * rng.lognormal(-0.18, 0.6, (ROWS, 2)), {}, 0.6


def recalls_with_zeros_and_a_shift(rng):
    x = rng.gamma(4, 3, ROWS)
    days = x[:, None] * rng.gamma(3, 1 / 3, (ROWS, 3)) * (rng.random((ROWS, 3)) < 0.85) / 0.85
    return x, days * [1.1, 1, 0.9], {}, 7


def a_food_that_some_never_eat(rng):
    x = rng.gamma(3, 1, ROWS) * (rng.random(ROWS) < 0.7)
    return x, x[:, None] * rng.gamma(5, 0.2, (ROWS, 2)), {}, 1


def a_food_eaten_on_some_days(rng):
    x = rng.lognormal(0, 0.6, (ROWS, 1))
    days = (rng.random((ROWS, 2)) < x / (1 + x)) * (1 + x) * rng.gamma(4, 0.25, (ROWS, 2))
    return x[:, 0], days, {}, 2


def skewed_additive_errors(rng):
    x = rng.normal(size=ROWS)
    return x, x[:, None] + rng.exponential(1, (ROWS, 2)) - 1, {}, -1


def a_fifth_read_again(rng):
    x = rng.normal(0, 1, ROWS)
    readings = rng.normal(x[:, None], 0.8, (ROWS, 2))
    readings[ROWS // 5 :, 1] = np.nan
    return x, readings, {}, -1.2


def replicates_below_a_limit(rng):
    x = rng.lognormal(0, 0.8, ROWS)
    readings = x[:, None] * rng.lognormal(-0.045, 0.3, (ROWS, 2))
    return x, np.where(readings < 0.4, 0.2, readings), {"detection_limit": 0.4}, 0.5


def whole_number_ratings(rng):
    x = rng.normal(5, 1, ROWS)
    return x, np.round(rng.normal(x[:, None], 0.7, (ROWS, 3))), {}, 4


def ratings_with_a_shift(rng):
    x = rng.normal(0, 1, ROWS)
    return x, np.round(rng.normal(x[:, None] + [0.2, -0.2], 0.7)), {}, -1


def readings_capped_at_40(rng):
    x = rng.normal(36, 3, ROWS)
    return x, np.minimum(rng.normal(x[:, None], 1.5, (ROWS, 2)), 40).round(1), {"ceiling": 40}, 39


def precise_weighings(rng):
    x = rng.gamma(9, 8, ROWS)
    return x, rng.normal(x[:, None], 0.3, (ROWS, 2)), {}, 60


CASES = [
    assay_in_duplicate,
    blank_subtracted_assay,
    skewed_recalls,
    recalls_with_zeros_and_a_shift,
    a_food_that_some_never_eat,
    a_food_eaten_on_some_days,
    skewed_additive_errors,
    a_fifth_read_again,
    replicates_below_a_limit,
    whole_number_ratings,
    ratings_with_a_shift,
    readings_capped_at_40,
    precise_weighings,
]


@pytest.mark.parametrize("case", CASES)
def test_the_law_and_the_rows_are_recovered(case, rng):
    x, y, options, threshold = case(rng)
    # With zeros at every level, W₁ ranges from 0.025 to 0.08 of the sd over seeds.
    distance = 0.1 if case is recalls_with_zeros_and_a_shift else 0.06
    assert_recovered(recover(y, noise.Replicates(), **options), x, threshold, distance)
