"""How far one set of images lies from another. Images are arrays (n, channels, height, width), from −1 to 1."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from distshrink.arrays import Array
from distshrink.metrics.slices import Projections

_PATCH = 4  # pixels a side: small, so that a few images give thousands
_DIRECTIONS = 64
_MOST_POSITIONS = 32  # along each side; the patches of a larger image are taken at a stride


def pixel_distance(images: Array, others: Array) -> float:
    """The root mean square difference between each image and its partner, averaged over the pairs."""
    return float(np.sqrt(np.square(images - others).mean(axis=(1, 2, 3))).mean())


def patch_distance(images: Array, others: Array) -> float:
    """Sliced W₁ between the two sets' patches, each less its mean colour. It sees texture, and not content."""
    return Projections(_patches(images), _DIRECTIONS).distance(Projections(_patches(others), _DIRECTIONS))


def _patches(images: Array) -> Array:
    stride = max(1, max(images.shape[2:]) // _MOST_POSITIONS)
    windows = sliding_window_view(images.astype(float), (_PATCH, _PATCH), axis=(2, 3))[:, :, ::stride, ::stride]
    centred = windows - windows.mean(axis=(4, 5), keepdims=True)
    return np.moveaxis(centred, 1, 3).reshape(-1, images.shape[1] * _PATCH**2)
