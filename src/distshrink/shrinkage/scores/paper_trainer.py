"""The paper's network, trained by the fast path."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from distshrink.arrays import Array
from distshrink.shrinkage.scores.closed_form_loss import ClosedFormLoss
from distshrink.shrinkage.scores.paper_network import drawn_network, to_vector
from distshrink.shrinkage.scores.training import Trainer


class PaperTrainer(Trainer):
    """One new `PaperNetwork` for each dataset. The options are those of `Trainer`."""

    def __init__(self, datasets: Array, rngs: Sequence[np.random.Generator], **options: Any) -> None:
        networks = [drawn_network(datasets.shape[2], rng) for rng in rngs]
        options.setdefault("objective", ClosedFormLoss())
        super().__init__(networks, datasets, rngs, **options)

    def parameters(self, after_epochs: int = 0) -> Array:
        """A row for each network, as `NetworkScore` takes it, after so many more epochs."""
        return np.stack([to_vector(network) for network in self.train(after_epochs)])
