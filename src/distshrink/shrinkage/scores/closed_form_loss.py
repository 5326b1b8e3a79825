"""A fast path for training the paper's network: the score-matching loss and its gradient, worked out by hand.

It gives what `training.score_matching` gives by automatic differentiation of any module.
"""

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor

from distshrink.shrinkage.scores.layers import DEPTH, WIDTH
from distshrink.shrinkage.scores.stack import Stack


class ClosedFormLoss:
    """The mean of J for each `PaperNetwork` of a stack, as an objective for `Trainer`."""

    def __init__(self) -> None:
        self._passes: dict[torch.Size, _JacobianPass] = {}

    def __call__(self, stack: Stack, y: Tensor) -> Tensor:
        if y.shape not in self._passes:
            self._passes[y.shape] = _JacobianPass(y)
        return _WithGradient.apply(self._passes[y.shape], y, *stack.weights.values())


class _WithGradient(torch.autograd.Function):
    """Hands the gradient to autograd, and so to the optimiser."""

    @staticmethod
    def forward(context: Any, jacobian_pass: "_JacobianPass", y: Tensor, *parameters: Tensor) -> Tensor:
        context.rows = y.shape[1]
        with torch.inference_mode():  # spares each small operation the bookkeeping of autograd
            loss, context.gradients = jacobian_pass(y, parameters[::2], parameters[1::2])
        return loss.clone()

    @staticmethod
    def backward(context: Any, *by_loss: Tensor) -> tuple[Tensor | None, ...]:
        factor = by_loss[0] / context.rows
        return None, None, *(each * factor.view(-1, *[1] * (each.ndim - 1)) for each in context.gradients)


class _JacobianPass:
    """Forward with the Jacobian and then backward, for batches of one shape.

    Arrays are (networks, 1 + d, rows, width). Stream 0 is the hidden state and stream 1 + i its derivative in yᵢ, so
    one matrix product moves both through a layer. They are kept from batch to batch, since asking the system for
    fresh memory can take as long as the arithmetic. Weights are (networks, outputs, inputs).
    """

    def __init__(self, y: Tensor) -> None:
        networks, rows, dimension = y.shape

        def arrays(count: int, streams: int) -> tuple[Tensor, ...]:
            return y.new_empty(count, networks, streams, rows, WIDTH).unbind()

        self.states = arrays(DEPTH, 1 + dimension)  # after each hidden layer
        self.changes = arrays(DEPTH, 1 + dimension)  # what each adds to the state; stream 0 is its tanh
        self.slopes = arrays(DEPTH, 1)
        self.by_state, self.by_product = arrays(2, 1 + dimension)  # ∂J/∂state, and ∂J/∂(a layer's matrix product)
        self.one = y.new_ones(())
        # Stream 0 is a point with a 1 for the bias, and stream 1 + i its ∂ᵢ.
        self.inputs = y.new_zeros(networks, 1 + dimension, rows, dimension + 1)
        self.inputs[:, 0, :, -1] = 1
        for axis in range(dimension):
            self.inputs[:, 1 + axis, :, axis] = 1

    def __call__(self, y: Tensor, weights: Sequence[Tensor], biases: Sequence[Tensor]) -> tuple[Tensor, list[Tensor]]:
        """The mean of J, and the gradient of its sum over the rows in each weight and bias in turn."""
        self.inputs[:, 0, :, :-1] = y
        first, hidden, last = torch.cat([weights[0], biases[0][..., None]], 2), weights[1:-1], weights[-1]
        state = self._forward(first, hidden, biases[1:-1])
        value = torch.baddbmm(biases[-1][:, None], state[:, 0], last.mT)
        tangents = state[:, 1:].sum(2)
        loss = (value.square().sum((1, 2)) / 2 + (tangents * last).sum((1, 2))) / y.shape[1]

        self.by_state[:, 0], self.by_state[:, 1:] = value @ last, last[:, :, None]
        return loss, [*self._backward(first, hidden), torch.baddbmm(tangents, value.mT, state[:, 0]), value.sum(1)]

    def _forward(self, first: Tensor, hidden: Sequence[Tensor], biases: Sequence[Tensor]) -> Tensor:
        state = self.states[0]
        torch.bmm(_rows(self.inputs), first.mT, out=_rows(state))
        for index, (change, slope) in enumerate(zip(self.changes, self.slopes, strict=True)):
            if index:
                torch.bmm(_rows(state), hidden[index].mT, out=_rows(change))
            else:  # the first two products are both linear, and cheaper as one
                torch.bmm(_rows(self.inputs), (hidden[0] @ first).mT, out=_rows(change))
            # tanh x = 2 sigmoid(2x) − 1, and torch's sigmoid is up to eight times as quick as its tanh.
            activation = change[:, :1]
            torch.add(2 * biases[index][:, None, None], activation, alpha=2, out=slope).sigmoid_()
            torch.add(-self.one, slope, alpha=2, out=activation)
            torch.addcmul(self.one, activation, activation, value=-1, out=slope)
            change[:, 1:].mul_(slope)
            state = torch.add(state, change, out=self.states[index])
        return state

    def _backward(self, first: Tensor, hidden: Sequence[Tensor]) -> list[Tensor]:
        """From `by_state` after the last hidden layer to the gradients of all the layers before."""
        by_state, by_product, inputs = _rows(self.by_state), _rows(self.by_product), _rows(self.inputs)
        later: list[Tensor] = []
        for index in range(DEPTH - 1, 0, -1):
            by_bias = self._back_through_tanh(index)
            later = [by_product.mT @ _rows(self.states[index - 1]), by_bias, *later]
            by_state.baddbmm_(by_product, hidden[index])
        by_bias = self._back_through_tanh(0)
        by_joined = inputs.mT @ by_product
        by_first = torch.baddbmm(inputs.mT @ by_state, by_joined, hidden[0])
        return [by_first[:, :-1].mT, by_first[:, -1], (first @ by_joined).mT, by_bias, *later]

    def _back_through_tanh(self, index: int) -> Tensor:
        """Fills `by_product` from `by_state`, and returns the bias's gradient. tanh″ = −2 tanh tanh′."""
        change = self.changes[index]
        torch.mul(self.by_state, self.slopes[index], out=self.by_product)
        bend = change[:, 1:].mul_(self.by_state[:, 1:]).sum(1)
        return self.by_product[:, 0].addcmul_(bend, change[:, 0], value=-2).sum(1)


def _rows(streams: Tensor) -> Tensor:
    return streams.flatten(1, 2)
