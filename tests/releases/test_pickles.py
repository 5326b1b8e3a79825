"""The results and denoisers that each release since 0.3.0 pickled load, and give the same values."""

import json
import lzma
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import distshrink
from tests.releases.stored import DATA, SINGLE_PRECISION, TOLERANCE, assert_answers, stored

pytestmark = pytest.mark.filterwarnings("ignore::distshrink.DenoisingWarning")  # some new rows lie far out on purpose


def unpickled(path):
    return pickle.loads(lzma.decompress(path.read_bytes()))


def with_copy(loaded):
    """As released, and pickled again."""
    return loaded, pickle.loads(pickle.dumps(loaded))


@pytest.mark.parametrize(("path", "case"), stored("pickled_denoisers", ".pickle.xz"))
def test_a_denoiser(path, case):
    tolerance = SINGLE_PRECISION if "network" in path.name else TOLERANCE
    for denoiser in with_copy(unpickled(path)):
        assert_allclose(denoiser.transform(case["y"], sigma=case["sigma"]), case["denoised"], **tolerance)
        assert (denoiser.diagnostics_.method, denoiser.diagnostics_.families) == (case["method"], case["families"])


@pytest.mark.parametrize(("path", "case"), stored("pickled_results", ".pickle.xz"))
def test_a_result(path, case):
    for result in with_copy(unpickled(path)):
        assert_answers(result, case["answers"])
        if "individuals" in case:
            assert_allclose(np.asarray(result.individuals())[:, :5], case["individuals"], **TOLERANCE)
        if "denoised" in case:
            diagnostics = result.diagnostics
            assert_allclose(np.asarray(result.denoised)[:5], case["denoised"], **TOLERANCE)
            assert_allclose(diagnostics.achieved_variance, case["achieved_variance"], **TOLERANCE)
            assert (diagnostics.families, list(diagnostics.warnings)) == (case["families"], case["warnings"])
            assert diagnostics.fold_share == case["fold_share"]
    if "mean" in case:  # of several columns, each is fitted only now, and with more draws than the stored answer had
        value, low, high = case["mean"]
        assert result.mean(column=0).value == pytest.approx(value, abs=(high - low) / 4)


@pytest.mark.parametrize("name", ["errors_follow_value", "ratings", "two_columns"])
def test_a_pickled_result_can_be_saved(name, tmp_path):
    folder = DATA / "0.3.0/pickled_results"
    unpickled(folder / f"{name}.pickle.xz").save(tmp_path / "result.npz")
    case = json.loads((folder / "expected.json").read_text())[name]
    assert_answers(distshrink.load(tmp_path / "result.npz"), case["answers"])
