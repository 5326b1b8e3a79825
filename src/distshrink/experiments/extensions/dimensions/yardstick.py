"""Three measures of how far a sample lies from a clean one. Averages over random directions cannot see shape."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from distshrink.arrays import Array
from distshrink.metrics.slices import directions

_RANDOM_DIRECTIONS = 32
_CLASSIFIED_ROWS, _CLASSIFIED_AXES, _TREES = 5000, 16, 25


class Yardstick:
    def __init__(self, clean: Array, axes: Array, sigma: float) -> None:
        self.clean, self.axes, self.sigma = clean, axes, sigma
        self.directions = {"axes": axes.T, "random": directions(len(axes), _RANDOM_DIRECTIONS)}
        self.ordered = {name: np.sort(each @ clean.T) for name, each in self.directions.items()}

    def __call__(self, points: Array) -> dict[str, float]:
        return {name: self.distance(points, name) for name in self.directions} | {"classifier": self.advantage(points)}

    def distance(self, points: Array, name: str) -> float:
        """The mean W₁ along some directions, in units of σ, between the points and as many clean quantiles."""
        ranks = ((np.arange(len(points)) + 0.5) * len(self.clean) / len(points)).astype(int)
        gaps = np.sort(self.directions[name] @ points.T) - self.ordered[name][:, ranks]
        return float(np.abs(gaps).mean() / self.sigma)

    def advantage(self, points: Array) -> float:
        """Accuracy above ½ of boosted trees that tell the points from clean ones, trained on half of each."""
        count = min(len(points), len(self.clean), _CLASSIFIED_ROWS)
        both, labels = np.vstack([points[:count], self.clean[:count]]), np.repeat([0, 1], count)
        features = np.column_stack([both @ self.axes[:, :_CLASSIFIED_AXES], np.linalg.norm(both, axis=1)])
        trees = HistGradientBoostingClassifier(
            max_iter=_TREES, learning_rate=0.3, max_leaf_nodes=8, max_bins=32, early_stopping=False, random_state=0
        )
        return float(trees.fit(features[::2], labels[::2]).score(features[1::2], labels[1::2]) - 0.5)
