#!/usr/bin/env python3
"""Trains the policy of learned.py, compares it with others, and makes FOLDER a plugin folder.

    examples/learning/train.py FOLDER [ROUNDS]

The cross-entropy method finds the weights: each round tries one set of them in each environment,
and draws the next sets from near the best.
"""
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import learned
import lightpath
import numpy as np
from learned import FEATURES, ROUTES, Array, choose_by

SETTING: dict[str, Any] = {"network": "nsfnet", "profile": "deeprmsa", "load": 250, "k": ROUTES}
CANDIDATES, BEST, STEPS = 64, 12, 10_000


def blocking(envs: lightpath.VectorEnv, act: Callable[[Array, Array], Array], seed: int) -> Array:
    """The share of requests that each environment blocks."""
    observations, _ = envs.reset(seed=seed)
    blocked = np.zeros(envs.num_envs)
    for _step in range(STEPS):
        observations, _, _, _, info = envs.step(act(observations, envs.action_masks()))
        blocked += ~info["accepted"]
    return blocked / STEPS


def train(envs: lightpath.VectorEnv, rounds: int, random: np.random.Generator) -> Array:
    mean, spread = np.zeros(FEATURES + ROUTES), np.ones(FEATURES + ROUTES)
    for number in range(rounds):
        candidates = random.normal(mean, spread, (CANDIDATES, len(mean)))
        shares = blocking(envs, partial(choose_by, candidates), seed=number)
        best = candidates[shares.argsort()[:BEST]]
        mean, spread = best.mean(axis=0), best.std(axis=0) + 0.05
        print(f"round {number + 1}: the candidates block {100 * shares.mean():.2f} %")
    return mean


def main(folder: str, rounds: str = "30") -> None:
    random = np.random.default_rng(1)
    envs = lightpath.VectorEnv(CANDIDATES, warmup=2500, **SETTING)
    weights = train(envs, int(rounds), random)

    policies: dict[str, Callable[[Array, Array], Any]] = {
        "random choice": lambda _, masks: np.argmax(random.random(masks.shape) + masks, axis=1),
        "first fit": lambda _, masks: masks.argmax(axis=1),
        "learned": partial(choose_by, weights),
    }
    for name, act in policies.items():
        shares = 100 * blocking(envs, act, seed=1_000_000)  # traffic that training has not seen
        error = 2 * shares.std(ddof=1) / np.sqrt(len(shares))
        print(f"{name}: blocks {shares.mean():.2f} +- {error:.2f} %")

    Path(folder).mkdir(parents=True, exist_ok=True)
    np.savetxt(Path(folder, "learned.txt"), weights)
    shutil.copy(learned.__file__, folder)
    print(f"use it with --plugin-dir {folder} --algorithm learned")


if __name__ == "__main__":
    if len(sys.argv) not in [2, 3]:
        sys.exit(__doc__)
    main(*sys.argv[1:])
