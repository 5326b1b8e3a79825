import pytest
import yaml

from distshrink.pipeline.site import idle_gpu_warning, names_as_written, placement, site_problems, unsent_settings
from tests.checkout import ROOT

DEFAULTS = yaml.safe_load((ROOT / "config/site.yaml").read_text())["site"]
RELEASED = yaml.safe_load((ROOT / "tests/data/0.3.0/site.yaml").read_text())["site"]


def asked(site, training):
    return {key: value for key, value in placement(DEFAULTS | site, training).items() if value is not None}


@pytest.mark.parametrize("text", ["012345", "12345", "1_000", "0x1F", "1:30", "2024.10"])
@pytest.mark.parametrize("key", ["account", "qos"])
def test_a_name_that_looks_like_a_number_is_kept_as_written(key, text, tmp_path):
    (mine := tmp_path / "mine.yaml").write_text(f"site: {{ {key}: {text} }}")
    (overridden := tmp_path / "site.yaml").write_text(f"site: {{ {key}: 07 }}")
    site = DEFAULTS | yaml.safe_load(mine.read_text())["site"]
    assert names_as_written(site, [mine, ROOT / "config/config.yaml", overridden]) == {key: text}


def test_only_training_gets_a_gpu_and_the_settings_that_go_with_it():
    site = {
        "gres": "gpu:a100:1",
        "qos": "long",
        "constraint": "milan",
        "gpu_constraint": "nvlink",
        "gpu_partition": "g",
    }
    assert asked(site, False) == {"qos": "long", "constraint": "milan"}
    assert asked(site, True) == {"qos": "long", "constraint": "nvlink", "gres": "gpu:a100:1", "slurm_partition": "g"}


def test_any_other_generic_resource_goes_with_every_job():
    site = {"gres": "lscratch:10", "gpu_partition": "g"}
    assert asked(site, False) == asked(site, True) == {"gres": "lscratch:10"}


@pytest.mark.parametrize("site", [{"gpus": 1}, {"gres": "gpu:1"}])
def test_idle_gpus_get_a_warning(site):
    assert "training.device is cpu" in idle_gpu_warning(DEFAULTS | site, "cpu")
    assert idle_gpu_warning(DEFAULTS | site, "cuda") is idle_gpu_warning(DEFAULTS, "cpu") is None


def test_gpus_are_not_asked_for_twice():
    assert "both ask for GPUs" in site_problems(DEFAULTS | {"gpus": 1, "gres": "gpu:1"})[0]


def test_a_released_site_works_but_cannot_drop_a_setting():
    assert placement(RELEASED | {"gpus": 2}, True)["gpu"] == 2
    assert unsent_settings(RELEASED) is unsent_settings(DEFAULTS | {"qos": "long"}) is None
    assert "add --qos={qos}" in unsent_settings(RELEASED | {"gpu_qos": "long"})
