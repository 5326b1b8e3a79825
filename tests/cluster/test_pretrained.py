import os

import numpy as np
import pytest

from distshrink.experiments.extensions.pretrained.images import denoised_images
from distshrink.experiments.extensions.pretrained.jobs import CONVERGED, DENOISED, SAMPLES
from distshrink.pipeline.storage import load_arrays
from tests.cluster.test_profiles import run_on_cluster
from tests.tiny_diffusion import save_tiny_model

pytestmark = [
    pytest.mark.cluster,
    pytest.mark.skipif("DISTSHRINK_PRIVATE_SLURM" not in os.environ, reason="run it with `make test-cluster`"),
]


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_each_rule_of_the_pretrained_study_runs_on_a_cluster(profile, tmp_path):
    """One sampler stands for the six. The tables and figures use the rules that every study shares."""
    model, samples = save_tiny_model(tmp_path / "model"), SAMPLES.format(sampler="second")
    checkout, _, jobs = run_on_cluster(profile, tmp_path / "cluster", samples, DENOISED, pretrained={"model": model})
    assert [state for state, _ in jobs] == ["COMPLETED"] * 5
    assert load_arrays(checkout.path / samples)["images"].shape == (3, 3, 3, 8, 8)

    remote = load_arrays(checkout.path / DENOISED)
    converged = load_arrays(checkout.path / CONVERGED.format(starts="reported"))
    local = denoised_images(converged, 0, model, "cpu", remote["sigmas"].tolist())
    np.testing.assert_allclose(remote["images"], local["images"], rtol=1e-4, atol=1e-4)
