import numpy as np
import pytest
from scipy.stats import wasserstein_distance

from distshrink.experiments.extensions.pretrained.distances import patch_distance, pixel_distance
from distshrink.experiments.extensions.pretrained.measure import detail_ratio, pseudo_values
from distshrink.metrics.slices import directions


def test_the_patch_distance_equals_scipy_on_patches_cut_one_by_one(rng):
    def patches(images):
        cut = [image[:, i : i + 4, j : j + 4] for image in images for i in range(3) for j in range(2)]
        return np.array([(patch - patch.mean(axis=(1, 2), keepdims=True)).ravel() for patch in cut])

    images, others = rng.normal(size=(2, 3, 6, 5)), rng.laplace(size=(4, 3, 6, 5))
    expected = [wasserstein_distance(patches(images) @ unit, patches(others) @ unit) for unit in directions(48, 64)]
    assert patch_distance(images, others) == pytest.approx(np.mean(expected))


def test_the_patch_distance_ignores_colour_and_order(rng):
    images = rng.normal(size=(4, 3, 8, 8))
    assert patch_distance(images[::-1] + rng.normal(size=(4, 3, 1, 1)), images) == pytest.approx(0, abs=1e-12)


def test_the_pixel_distance_is_the_mean_over_pairs():
    images = np.ones((2, 3, 4, 4)) * np.array([1, -3])[:, None, None, None]
    assert pixel_distance(images, np.zeros_like(images)) == 2


def test_detail_ignores_a_plane(rng):
    images, plane = rng.normal(size=(2, 1, 8, 8)), np.add.outer(np.arange(8), 2 * np.arange(8))
    assert detail_ratio(3 * images + plane, images) == pytest.approx(3)


def test_the_jackknife_gives_the_spread_over_fresh_images(rng):
    def draw():
        return rng.lognormal(0, 0.4, (8, 1, 1, 1)) * rng.normal(size=(8, 1, 4, 4))

    sets, target = [draw() for _ in range(400)], np.zeros((8, 1, 4, 4))
    spread = np.std([np.log(pixel_distance(images, target)) for images in sets])
    variances = [pseudo_values(pixel_distance, images, target).var(ddof=1) / 8 for images in sets]
    assert np.sqrt(np.mean(variances)) == pytest.approx(spread, rel=0.12)
