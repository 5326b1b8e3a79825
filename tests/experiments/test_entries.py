import numpy as np
import pytest

from distshrink.experiments.common.denoising import NamedDenoiser
from distshrink.experiments.common.registry import entries_of
from distshrink.pipeline.config import config_problems
from distshrink.pipeline.entries import load_entry
from tests.checkout import ROOT

SCHEMA = ROOT / "config/schema.yaml"


def scaled(y, factor, shift=0):
    return factor * y + shift


def load(**parameters):
    return load_entry({"function": f"{__name__}:scaled", "parameters": parameters}, ("y", "sigma"))


def test_parameters_are_filled_in_and_only_the_named_arguments_are_wanted():
    function, wanted = load(factor=3)
    assert (function(y=2), wanted) == (6, ["y"])


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({}, "missing a required argument: 'factor'"), ({"facter": 1}, "'facter'"), ({"sigma": 1}, "supplies 'sigma'")],
)
def test_a_wrong_parameter_is_named_with_its_function(parameters, cause):
    with pytest.raises(TypeError, match=f"scaled: .*{cause}"):
        load(**parameters)


def test_a_denoiser_carries_parameters_in_the_same_form():
    lines = {"double": {"function": f"{__name__}:scaled", "parameters": {"factor": 2}}}
    assert config_problems({"denoisers": lines, "compare": {"methods": lines}}, SCHEMA) == []
    denoiser = NamedDenoiser("double", entries_of("denoisers", lines, ())["double"], seed=0)
    assert denoiser(np.ones((3, 1)), 1, None, "a cell").tolist() == [[2], [2], [2]]


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"denoisers": {"mine": {"command": "Rscript mine.R"}}}, "unknown key 'denoisers.mine.command'"),
        ({"compare": {"methods": {"mine": {"function": "a:b", "width": 2}}}}, "the keys here are function, parameters"),
        ({"compare": {"methods": {"mine": {"command": "a", "parameters": {}}}}}, "'function' is a dependency"),
    ],
)
def test_the_schema_refuses_other_forms(config, cause):
    assert cause in " ".join(config_problems(config, SCHEMA))
