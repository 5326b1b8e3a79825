"""The denoisers and results that each release since 0.3.0 saved open, whole, and give the same values."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import distshrink
from distshrink import Denoiser
from tests.releases.stored import DATA, SINGLE_PRECISION, TOLERANCE, assert_answers, stored

pytestmark = pytest.mark.filterwarnings("ignore::distshrink.DenoisingWarning")  # some new rows lie far out on purpose


@pytest.fixture(params=["as released", "saved again"])
def opened(request, tmp_path):
    def open_with(load, path):
        if request.param == "as released":
            return load(path)
        load(path).save(tmp_path / "again.npz")
        return load(tmp_path / "again.npz")

    return open_with


@pytest.mark.parametrize(("kind", "version"), [("denoisers", 3), ("results", 1)])
def test_the_formats_of_0_3_0_are_stored(kind, version):
    versions = set()
    for path in (DATA / "0.3.0" / kind).glob("*.npz"):
        with np.load(path, allow_pickle=False) as archive:
            versions.add(json.loads(archive["header"].tobytes())["version"])
    assert versions == {version}


@pytest.mark.parametrize(("path", "case"), stored("denoisers"))
def test_a_denoiser(opened, path, case):
    denoiser = opened(Denoiser.load, path)
    tolerance = SINGLE_PRECISION if "network" in path.name else TOLERANCE
    assert_allclose(denoiser.transform(case["y"], sigma=case["sigma"]), case["denoised"], **tolerance)
    assert {option: denoiser.get_params()[option] for option in case["options"]} == case["options"]
    assert list(getattr(denoiser, "feature_names_in_", [])) == (case["columns"] or [])
    if "fitted_y" in case:
        assert_allclose(np.mean(denoiser.transform(case["fitted_y"])), case["fitted_mean"], **tolerance)

    diagnostics = denoiser.diagnostics_
    assert (diagnostics.method, diagnostics.families) == (case["method"], case["families"])
    assert list(diagnostics.warnings) == case["warnings"]
    assert diagnostics.achieved_variance.tolist() == case["achieved_variance"]
    assert [check.gap for check in diagnostics.model_check] == case["gaps"]


@pytest.mark.parametrize(("path", "case"), stored("results"))
def test_a_result(opened, path, case):
    result = opened(distshrink.load, path)
    assert_answers(result, case["answers"])

    diagnostics = result.diagnostics
    assert (diagnostics.noise, diagnostics.families) == (case["noise"], case["families"])
    assert [check.passed for check in diagnostics.model_check] == case["passed"]
    assert "standard deviation" in str(result)
