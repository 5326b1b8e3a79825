"""Any torch function as a score. This is also the reference that the closed forms are tested against."""

from collections.abc import Callable

import torch
from torch import Tensor

from distshrink.arrays import Array
from distshrink.shrinkage.scores.base import Derivatives, Score
from distshrink.tensors.graph import attached_value, checked_value, differentiating, gradient
from distshrink.tensors.loss_gradient import axes, by_directions

ScoreFunction = Callable[[Tensor], Tensor]


def row_gradient(values: Tensor, points: Tensor, *, differentiable: bool = True) -> Tensor:
    """The gradient of each row's value in that row's point."""
    return gradient(values.sum(), points, differentiable=differentiable)


class AutogradScore(Score):
    """Wraps a function (n, d) → (n, d) that treats each row on its own.

    With `root` L, this is the score of u where the function's own argument is y = u Lᵀ.
    """

    def __init__(self, function: ScoreFunction, dimension: int, root: Array | None = None) -> None:
        self.function, self.root = function, root
        self.dimension = dimension
        self.chunk_rows = max(256, 8192 // dimension)

    def value(self, y: Array) -> Array:
        # Tracked even here: the function may itself differentiate a log density.
        with differentiating():
            return _numpy(self._evaluate(_tensor(y).requires_grad_()))

    @torch.no_grad()
    def value_and_loss_gradient(self, y: Array) -> tuple[Array, Array]:
        points = _tensor(y)
        value, loss_gradient = by_directions(self._evaluate, points, axes(points))
        return _numpy(value), _numpy(loss_gradient)

    def derivatives(self, y: Array) -> Derivatives:
        with differentiating():
            points = _tensor(y).requires_grad_()
            value = attached_value(self._evaluate, points)
            jacobian = [row_gradient(value[:, j], points) for j in range(self.dimension)]
            curvature = [row_gradient(row[:, j], points, differentiable=False) for j, row in enumerate(jacobian)]
        return Derivatives(_numpy(value), _numpy(torch.stack(jacobian, 1)), _numpy(torch.stack(curvature, 1)))

    def _evaluate(self, points: Tensor) -> Tensor:
        if self.root is None:
            return self._call(points)
        root = torch.tensor(self.root)
        return self._call(points @ root.T) @ root

    def _call(self, points: Tensor) -> Tensor:
        try:
            return checked_value(self.function(points), points)
        except RuntimeError as error:
            if "double" not in str(error).lower():
                raise
            raise ValueError(
                f"the score is called with float64, which it refused ({error}); convert your model with .double(), "
                "or use distshrink.tensors.step, which keeps the dtype"
            ) from error


def _tensor(y: Array) -> Tensor:
    return torch.tensor(y.copy(), dtype=torch.float64)


def _numpy(tensor: Tensor) -> Array:
    return tensor.detach().cpu().numpy()
