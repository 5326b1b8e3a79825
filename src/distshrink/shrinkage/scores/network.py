"""The paper's network once trained, as a score whose ∇J is in closed form. This fast path does not load torch."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import DTypeLike

from distshrink.arrays import Array, in_chunks
from distshrink.shrinkage.scores.base import Derivatives, Score
from distshrink.shrinkage.scores.layers import DEPTH, WIDTH, blas, split_layers


class NetworkScore(Score):
    """A trained network, evaluated on the CPU. In float32, which it was trained in, it takes half the time."""

    chunk_rows = 16384

    def __init__(self, parameters: Array, dimension: int, dtype: DTypeLike = np.float64) -> None:
        self.parameters, self.dimension = np.array(parameters, dtype=dtype), dimension
        self.layers = split_layers(self.parameters, dimension)

    def by_autograd(self) -> Score:
        """The same network as a torch module."""
        import torch

        from distshrink.shrinkage.scores.autograd import AutogradScore
        from distshrink.shrinkage.scores.paper_network import from_vector

        with torch.inference_mode(False):
            network = from_vector(self.parameters, self.dimension, torch.float64).requires_grad_(False)
        return AutogradScore(network, self.dimension)

    def derivatives(self, y: Array) -> Derivatives:
        score = self.by_autograd()
        chunks = [
            score.derivatives(y[start : start + score.chunk_rows]) for start in range(0, len(y), score.chunk_rows)
        ]
        return Derivatives(*map(np.concatenate, zip(*chunks, strict=True)))

    def value(self, y: Array) -> Array:
        return in_chunks(self._forward, y, 512)  # blocks that fit in the cache

    def _forward(self, y: Array) -> Array:
        first, *hidden, last = self.layers
        y = y.astype(first.dtype, copy=False)
        joined = first @ hidden[0][:-1]  # the first two products are both linear, and cheaper as one
        state = y @ first[:-1] + first[-1]
        for index, layer in enumerate(hidden):
            step = state @ layer[:-1] if index else y @ joined[:-1]
            step += layer[-1] if index else layer[-1] + joined[-1]
            state += np.tanh(step, out=step)
        return state @ last[:-1] + last[-1]

    def value_and_loss_gradient(self, y: Array) -> tuple[Array, Array]:
        # Blocks that fit in the cache, shared among as many threads as BLAS would have used.
        size = max(32, 1024 // (1 + self.dimension))
        starts, result = range(0, len(y), size), np.empty((2, *y.shape))
        threads = min([len(starts), *(library["num_threads"] for library in blas().info())])

        def work(thread: int) -> None:
            scratch = np.empty((DEPTH + 3, (1 + self.dimension) * size * WIDTH), self.parameters.dtype)
            for start in starts[thread::threads]:
                result[:, start : start + size] = self._block(y[start : start + size], scratch)

        with blas().limit(limits=1), ThreadPoolExecutor(threads) as pool:
            list(pool.map(work, range(threads)))
        return result[0], result[1]

    def _block(self, y: Array, scratch: Array) -> tuple[Array, Array]:
        """Forward with the Jacobian, then backward for ∇J. Stream 0 is the state, and stream 1 + i its ∂ᵢ."""
        first, *hidden, last = self.layers
        y = y.astype(first.dtype, copy=False)
        shape = (1 + self.dimension, len(y), WIDTH)
        state, adjoint, spare, *steps = scratch[:, : np.prod(shape)].reshape(-1, *shape)
        joined = first @ hidden[0][:-1]
        state[0], state[1:] = y @ first[:-1] + first[-1], first[:-1, None]
        slopes = []
        for index, (layer, step) in enumerate(zip(hidden, steps, strict=True)):
            if index:
                np.matmul(state.reshape(-1, WIDTH), layer[:-1], out=step.reshape(-1, WIDTH))
            else:
                step[0], step[1:] = y @ joined[:-1] + joined[-1], joined[:-1, None]
            step[0] += layer[-1]
            np.tanh(step[0], out=step[0])
            slopes.append(1 - step[0] ** 2)
            step[1:] *= slopes[-1]
            state += step
        value = state[0] @ last[:-1] + last[-1]

        adjoint[0], adjoint[1:] = value @ last[:-1].T, last[:-1].T[:, None]
        for index in reversed(range(DEPTH)):
            step = steps[index]
            np.multiply(adjoint, slopes[index], out=state)
            bend = np.einsum("inw,inw->nw", adjoint[1:], step[1:])
            bend *= step[0]
            bend *= 2  # tanh″ = −2 tanh tanh′
            state[0] -= bend
            if index:
                np.matmul(state.reshape(-1, WIDTH), hidden[index][:-1].T, out=spare.reshape(-1, WIDTH))
                adjoint += spare
        return value, adjoint[0] @ first[:-1].T + state[0] @ joined[:-1].T
