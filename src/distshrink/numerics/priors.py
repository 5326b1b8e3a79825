"""Priors as data: every parameter is a function of one entry of θ, whose prior is standard normal."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import Array


class Prior(NamedTuple):
    """The parameter is transform(centre + sd · θ), with the argument kept within `limits`. `size` makes it a vector.

    So `Prior(0, 0.4, np.exp)` is a log-normal prior, and `Prior(0, 1.7, expit)` a logit-normal one.
    """

    centre: float
    sd: float
    transform: Callable[[Array], Array] = np.asarray
    limits: tuple[float, float] | None = None
    size: int = 1

    def value(self, theta: Array) -> Array:
        argument = self.centre + self.sd * theta
        if self.limits:
            argument = np.clip(argument, *self.limits)
        return self.transform(argument)


def values_of(priors: Mapping[str, Prior], theta: Array) -> dict[str, Any]:
    """Each parameter by name. They take their entries from the first axis of θ, in order."""
    values = {}
    for name, prior in priors.items():
        values[name] = prior.value(theta[0] if prior.size == 1 else theta[: prior.size])
        theta = theta[prior.size :]
    return values
