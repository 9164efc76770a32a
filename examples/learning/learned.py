"""Chooses among five routes by the weights that train.py has learned."""
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from lightpath import Policy
from numpy.typing import NDArray

Array = NDArray[Any]

ROUTES = 5
FEATURES = 5  # of each route; the observation ends with them


def choose_by(weights: Array, observations: Array, masks: Array) -> Array:
    """Takes the route with room that has the highest score: a weighted sum of its features, and a
    weight for its rank. It works for one observation, and for a row of them."""
    first = observations.shape[-1] - ROUTES * FEATURES
    features = observations[..., first:].reshape(*masks.shape, FEATURES)
    scores = np.einsum("...rf,...f->...r", features, weights[..., :FEATURES])
    best: Array = np.where(masks, scores + weights[..., FEATURES:], -np.inf).argmax(axis=-1)
    return best


@cache
def learned_weights() -> Array:
    return np.loadtxt(Path(__file__).with_name("learned.txt"))


def choose(observation: Array, mask: Array) -> int:
    return int(choose_by(learned_weights(), observation, mask))


place = Policy(choose, k=ROUTES)
