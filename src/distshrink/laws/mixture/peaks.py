"""Finds the peaks of data in one or two columns, as a start for the fit.

A comb of many peaks looks flat to a mixture until it has about a component for each, so growing one finds nothing.
"""

import numpy as np
from scipy import ndimage

from distshrink.arrays import Array

_BINS = {1: 4096, 2: 128}  # along each axis, at most
_SPACING = 0.5
_CLEAR, _FAINT = 3.0, 1.0  # in standard errors
_MAX_PEAKS = 128
_FEWEST_ROWS = 10  # a few rows far out make no peak
_FEW_PEAKS = 3  # beside more clear peaks than these, faint ones are likely to be real too


def find_peaks(points: Array) -> Array:
    """The centres (k, d) of the peaks that stand out from sampling error, at the width that shows the most.

    A peak is a local maximum of the histogram blurred at one width, which exceeds it blurred at twice that width.
    """
    dimension = points.shape[1]
    best = np.empty((0, dimension))
    if dimension not in _BINS:
        return best
    low, high = np.quantile(points, [0.001, 0.999], axis=0) + np.array([[-4], [4]])
    bins = np.minimum((high - low) / _SPACING, _BINS[dimension]).astype(int)
    counts = np.histogramdd(points, bins, list(zip(low, high, strict=True)))[0]
    width = 1.5
    while 12 * width < bins.max():
        narrow, wide = (ndimage.gaussian_filter(counts, each, mode="constant") for each in (width, 2 * width))
        # The variance of that difference for Poisson counts, from the integral of its kernel's square.
        overlap = sum(
            sign / (2 * np.pi * total * width**2) ** (dimension / 2) for sign, total in ((1, 2), (1, 8), (-2, 5))
        )
        scores = (narrow - wide) / np.sqrt(overlap * wide + 1e-12)
        tops = narrow == ndimage.maximum_filter(narrow, 2 * int(width) + 1)
        tops &= narrow * (2 * np.pi * width**2) ** (dimension / 2) > _FEWEST_ROWS
        clear_peaks = (scores[tops] > _CLEAR).sum()
        tops &= scores > (_FAINT if clear_peaks > _FEW_PEAKS else _CLEAR)
        if len(best) < tops.sum() <= _MAX_PEAKS:
            best = low + (np.argwhere(tops) + 0.5) * (high - low) / bins
        width *= 2
    return best
