"""What an entry point asks of the driver, and which options go together."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.additive import Noise
from distshrink.shrinkage.maps import METHODS
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.scores.mixture import MixtureScore
from distshrink.shrinkage.series import checked_order

ESTIMATORS = ("mixture", "network")


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    score: Any = "mixture"
    seed: int = 0
    device: str = "cpu"
    order: int | None = None
    rows_only: bool = False  # whether the caller gets moved rows and no intervals
    fixed_map: bool = False  # whether equal rows must come out equal

    @property
    def is_default(self) -> bool:
        """Whether the law of X is recovered as well as we can, and not by one of the paper's formulas."""
        return self.method == "auto" and self.score == "mixture"

    @property
    def is_formula(self) -> bool:
        """Whether nothing is learned or chosen, so that the result is the plain formula."""
        return self.method == "identity" or (self.method != "auto" and not isinstance(self.score, str))

    @property
    def maps(self) -> tuple[str, ...]:
        """The maps to try, in turn."""
        if self.method != "auto":
            return (self.method,)
        if self.score == "mixture":
            return ("flow", "second", "first", "identity")
        return ("second", "first", "identity")

    @property
    def seed_for_ties(self) -> list[int]:
        """A stream of its own, so that the rows come out the same whenever they are moved."""
        return [self.seed, 1]

    def __post_init__(self) -> None:
        if self.method not in (*METHODS, "series", "auto"):
            raise ValueError(f"unknown method {self.method!r}; choose from {', '.join(METHODS)}, series, auto")
        if not (isinstance(self.score, Score) or callable(self.score) or str(self.score) in ESTIMATORS):
            raise ValueError(f"unknown score {self.score!r}; give {' or '.join(ESTIMATORS)}, or a torch function")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise ValueError(f"seed must be a whole number, 0 or more, not {self.seed!r}")
        if self.method != "series":
            if self.order is not None:
                raise ValueError(f"order goes with method='series', not with {self.method!r}")
            return
        checked_order(self.order)
        if not (isinstance(self.score, MixtureScore) or str(self.score) == "mixture"):
            raise ValueError(
                "the series needs many exact derivatives of the score, which only a Gaussian mixture gives; "
                "use score='mixture' or GaussianMixture(...).noisy_score(sigma)"
            )

    def checked_noise(self, noise: Noise) -> Noise:
        if noise.correlations is not None and not (self.is_default or self.method == "identity"):
            raise ValueError("a covariance matrix for each row needs the default method and score")
        return noise

    def checked_kurtosis(self, noise: Noise, kurtosis: Array | None) -> Array | None:
        """The kurtosis that the method works with, if it can work with this noise."""
        self.checked_noise(noise)
        if self.method != "series":
            return kurtosis
        if (dimension := len(noise.correlation_root)) > 1:
            raise ValueError(f"the series is for one column, not {dimension}; use method='second' or 'auto'")
        if kurtosis is not None and kurtosis[0] != 3:
            raise ValueError(
                f"the series is for Gaussian noise, whose kurtosis is 3, not {kurtosis[0]:g}; "
                "use method='second' or 'auto'"
            )
        return np.full(1, 3.0)
