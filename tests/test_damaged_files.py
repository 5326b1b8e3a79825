"""A saved file opens with the values that it was saved with, or is refused in plain words."""

import json
import re

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import distshrink
from distshrink import Denoiser, recover

Y = np.random.default_rng(0).normal(size=100)


@pytest.fixture(scope="module", params=["result", "denoiser"])
def saved(request, tmp_path_factory):
    """The file, and a function that opens one and asks it a question."""
    path = tmp_path_factory.mktemp("saved") / "whole"
    if request.param == "result":
        recover(Y, 0.5, kurtosis=3).save(path)
        return path, lambda file: distshrink.load(file).sample(3)
    Denoiser(0.5, method="first", kurtosis=3).fit(Y).save(path)
    return path, lambda file: Denoiser.load(file).transform(Y[:3])


@given(data=st.data())
def test_a_flipped_bit_is_harmless_or_refused(saved, data):
    path, ask = saved
    content, damaged = bytearray(path.read_bytes()), path.with_name("damaged")
    headings = [found.start() for found in re.finditer(rb"PK(\x01\x02|\x03\x04|\x05\x06)|\x93NUMPY", content)]
    position = min(data.draw(st.sampled_from(headings)) + data.draw(st.integers(0, 140)), len(content) - 1)
    content[position] ^= 1 << data.draw(st.integers(0, 7))
    damaged.write_bytes(content)
    try:
        answer = ask(damaged)
    except ValueError as error:
        assert "damaged is not a saved" in str(error)
    else:
        assert_array_equal(answer, ask(path))


@pytest.mark.parametrize(("offset", "value"), [(6, 99), (8, 1), (10, 8), (10, 99)])
def test_a_damaged_directory_is_refused(saved, offset, value, tmp_path):
    """It then asks for a later zip, a password, or some compression."""
    path, ask = saved
    content = bytearray(path.read_bytes())
    content[content.rindex(b"PK\x01\x02") + offset] = value
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(ValueError, match="or is damaged"):
        ask(tmp_path / "file")


def with_header(arrays, **changes):
    header = json.loads(arrays["header"].tobytes()) | changes
    return arrays | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}


@pytest.mark.parametrize(
    "change",
    [
        lambda arrays: arrays | {"array0": arrays["array0"][:-1]},
        lambda arrays: arrays | {"array1": arrays["array1"] * np.nan},
        lambda arrays: arrays | {"header": np.frombuffer(b"[" * 100_000, np.uint8)},
        lambda arrays: with_header(arrays, result=None, state=None),
        lambda arrays: with_header(arrays, version="x"),
        lambda arrays: with_header(arrays, format="other"),
    ],
)
def test_a_file_that_was_changed_and_packed_again_is_refused(saved, change, tmp_path):
    path, ask = saved
    with np.load(path) as archive:
        arrays = dict(archive)
    np.savez(tmp_path / "same.npz", **with_header(arrays))
    assert_array_equal(ask(tmp_path / "same.npz"), ask(path))
    np.savez(tmp_path / "changed.npz", **change(arrays))
    with pytest.raises(ValueError, match="or is damaged"):
        ask(tmp_path / "changed.npz")


def test_a_denoiser_with_a_torch_device_is_saved(tmp_path):
    denoiser = Denoiser(0.5, method="first", kurtosis=3, device=torch.device("cpu")).fit(Y)
    denoiser.save(tmp_path / "saved")
    loaded = Denoiser.load(tmp_path / "saved")
    assert loaded.device == "cpu"
    assert_array_equal(loaded.transform(Y), denoiser.transform(Y))
