"""The law of a mean of readings, against closed forms and against its own draws."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from distshrink.noise.replicates.estimation import ReadingModel, TrialLaw
from distshrink.noise.replicates.mean_law import MeanLaw
from distshrink.noise.replicates.reading_law import ReadingLaw
from distshrink.noise.replicates.scale import End, Scale

OPEN = Scale(End(-np.inf, -np.inf), End(np.inf, np.inf), 0.0, 0.0, (-np.inf, np.inf), False)
POSITIVE = OPEN._replace(floor=End(0, 0.005), bounds=(0, np.inf))
STARS = Scale(End(1, 1.5), End(5, 4.5), 1.0, 3.0, (1, 5), False)
LINEAR, GEOMETRIC = np.linspace(-2, 8, 21), np.geomspace(0.01, 2000, 60)


def mean_law(scale, knots, heights, width, **changes):
    widths = np.full(len(knots), np.log(width))
    law = ReadingLaw(scale=scale, knots=knots, heights=heights, log_widths=widths, skew=0, lightness=1, heterogeneity=0)
    return MeanLaw.of(ReadingModel(replace(law, **changes), TrialLaw(1.0, 2.0, np.zeros(8), 0.0)))


LAWS = {
    "skewed": mean_law(OPEN, LINEAR, LINEAR, 1, skew=0.4, lightness=0.8, heterogeneity=0.3),
    "log-normal": mean_law(POSITIVE, GEOMETRIC, np.log(GEOMETRIC), 1.3),
    "zeros": mean_law(POSITIVE._replace(zeros=True), GEOMETRIC, np.log(GEOMETRIC), 0.5, zero_odds=1, zero_slope=0.5),
    "stars": mean_law(STARS, LINEAR, LINEAR, 1.5, heterogeneity=0.3),
}


@pytest.mark.parametrize("count", [1, 2, 7, 500])
def test_normal_readings_have_a_normal_mean(count):
    x, scores = np.array([-5, 0.3, 4]), np.linspace(-3, 3, 13)
    values = 0.3 + 1.5 * scores / np.sqrt(count)
    found = mean_law(OPEN, LINEAR, LINEAR, 1.5).cdf(values, np.full(13, count), x)
    assert_allclose(found, stats.norm.cdf(values[:, None], x, 1.5 / np.sqrt(count)), atol=0.002)


@pytest.mark.parametrize("count", [1, 3, 12])
def test_yes_or_no_gives_the_binomial(count):
    law = mean_law(Scale(End(0, 0.5), End(1, 0.5), 1.0, 0.0, (0, 1), False), LINEAR, LINEAR, 1, heterogeneity=0.3)
    x, successes = np.array([0.05, 0.4, 0.9]), np.arange(count + 1)
    found = law.between(successes / count, np.full(count + 1, 0.5 / count), np.full(count + 1, count), x)
    assert_allclose(found, stats.binom.pmf(successes[:, None], count, x), atol=0.01)


@pytest.mark.parametrize("count", [1, 2, 5, 32])
@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_the_law_of_a_mean_matches_simulated_means(law, count, rng):
    x = np.full(30_000, 3.0)
    means = law.draw(x, np.full(len(x), count), rng)
    values = np.quantile(means, np.linspace(0.02, 0.98, 15), method="lower") + law.reading.scale.step / (2 * count)
    found = law.cdf(values, np.full(15, count), x[:1])[:, 0]
    assert_allclose(found, stats.ecdf(means).cdf.evaluate(values), atol=0.02)
    assert means.mean() == pytest.approx(3, abs=0.03 + 4 * stats.sem(means))
