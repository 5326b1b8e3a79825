"""How much a survey's design widens the interval of any figure of the law.

A row's influence on a figure is the posterior covariance of the figure with that row's likelihood: the infinitesimal
jackknife (Giordano, "The Bayesian infinitesimal jackknife", 2020). The design effect is the variance of the
influences' total under the design, over its variance under the independent rows that the posterior assumed.
"""

from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.observations.design import Design

_DIRECTIONS = 30  # in which the draws differ; later ones are the noise of sampling them


@storable("design effect")
class DesignEffect(NamedTuple):
    directions: Array  # (draws, k)
    by_design: Array  # (k, k): the covariance of the influences' total
    if_independent: Array
    df: float

    def of(self, figures: Array) -> float:
        """D = aᵀ by_design a / aᵀ if_independent a,  for a the loadings of the figures (draws,) on the directions."""
        loadings = (figures - figures.mean()) @ self.directions
        assumed = loadings @ self.if_independent @ loadings
        return float(loadings @ self.by_design @ loadings / assumed) if assumed > 0 else 1.0


def design_effect(probabilities: Array, labels: np.ndarray, design: Design) -> DesignEffect:
    """From each group's probability in each draw (draws, groups), and each row's group (n,).

    A group's influence, across the draws, is its probability over that probability's mean, which stands for its
    log-likelihood. It is centred over the rows and over the draws, and kept along its leading principal directions.
    """
    weights = design.weights / design.weights.sum()
    shares = np.bincount(labels, weights)
    influences = probabilities / probabilities.mean(0)
    influences -= (influences @ shares)[:, None]
    influences -= influences.mean(0)
    directions = np.linalg.eigh(influences * shares @ influences.T)[1][:, -_DIRECTIONS:]
    by_group = influences.T @ directions
    if_independent = weights @ weights * (by_group.T * shares @ by_group)
    return DesignEffect(directions, design.covariance_of_mean(by_group, labels), if_independent, design.df)
