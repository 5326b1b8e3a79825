import pytest

from distshrink.pipeline.entries import load_entry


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
