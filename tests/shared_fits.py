"""Lets tests that reach the same fit by different routes pay for it once.

A fit is reused only if every number that it is given is the same, and so is the state of its random numbers. A route
that passes anything else gets its own fit, as it would without this. So tests that a seed fixes the result must not use
it, nor tests that change the engine's constants.
"""

import copy
import hashlib
import io
import pickle
from dataclasses import replace

import numpy as np
import pytest

from distshrink import wide
from distshrink.laws.grid import fit as grid
from distshrink.laws.mixture import posterior as mixture
from distshrink.noise.replicates import kind as replicates

_KEPT_FITS = 64  # one column's takes 1.4 MB
_fits = {}


class _ContentPickler(pickle.Pickler):
    """Equal values give equal bytes, however they lie in memory."""

    fast = True

    def reducer_override(self, value):
        if isinstance(value, np.ndarray):
            return tuple, ((value.shape, value.dtype.str, value.tobytes()),)
        return NotImplemented


def digest(value):
    _ContentPickler(buffer := io.BytesIO()).dump(value)
    return hashlib.sha256(buffer.getvalue()).hexdigest()


def reused(function, arguments, rng, compute):
    """`arguments` are all that decides the result of `compute`, apart from `rng`, which moves on as it would."""
    key = digest((function.__module__, function.__name__, arguments, rng.bit_generator.state))
    if key not in _fits:
        if len(_fits) == _KEPT_FITS:
            del _fits[next(iter(_fits))]
        _fits[key] = compute(), rng.bit_generator.state
    result, rng.bit_generator.state = _fits[key]
    return copy.deepcopy(result)


def without_labels(observations):
    """They only name things in messages. `replace` also drops whatever was cached."""
    layout = observations.layout._replace(names=None, labels=None, flat=None)
    columns = [replace(column) for column in observations.columns]
    return replace(observations, columns=columns, layout=layout, container=None, row_name=None)


def shared_family(fit):
    def shared(observations, rng, *others, **options):
        arguments = without_labels(observations), others, options
        return reused(fit, arguments, rng, lambda: fit(observations, rng, *others, **options))

    return shared


def shared_learning(learn):
    def shared(lines, columns, typos, request):
        arguments = replace(lines), columns, typos, request._replace(rng=None, row_name=None)
        return reused(learn, arguments, request.rng, lambda: learn(lines, columns, typos, request))

    return shared


@pytest.fixture
def shared_fits(monkeypatch):
    for module in (grid, mixture, wide):
        monkeypatch.setattr(module, "fit", shared_family(module.fit))
    monkeypatch.setattr(replicates, "learn", shared_learning(replicates.learn))
