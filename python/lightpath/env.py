"""Environments for reinforcement learning, by Gymnasium's API.

A step decides one request. The reward is 1 if it is accepted and -1 if not. The traffic never
ends, so an episode is only truncated, and the next one begins with the network as it is.
"""
import ctypes
import json
import operator
import weakref
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library, _spaces
from ._errors import InvalidError
from ._options import Options

Info = dict[str, Any]
Observations = NDArray[np.float32]

_REASONS = [None, "no_route", "no_spectrum", "qot", "search_limit", "no_transceiver"]
_REWARDS = np.array([1.0 if reason is None else -1.0 for reason in _REASONS])
_LOWEST, _HIGHEST = -2, 10_000  # of an observed number; the latter is the highest rate's


def _whole(value: Any, name: str, least: int, most: int = 2**63 - 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} is a whole number, not {value!r}")
    if not least <= value <= most:
        raise InvalidError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)


class _Engines:
    """An lp_env with its arrays, and the counting of episodes.

    Its functions keep Python's lock, so that no two threads are ever in one lp_env.
    """

    def __init__(self, count: int, episode_length: int, seed: int, options: dict[str, Any]) -> None:
        self._episode_length = _whole(episode_length, "episode_length", 1)
        self._first_seed: int | None = _whole(seed, "seed", 0)
        self._steps = 0
        self._library = library = _library.library(keeps_lock=True)
        self._call = _library.Call()
        with Options.of(options).with_files() as words:
            created = library.lp_env_create(self._call.handle, _library.to_c(words), count)
        self._handle = ctypes.c_void_p(created)
        self.close = weakref.finalize(self, self._destroy, library, self._handle)
        self._call.conclude(created)

        self.action_count = int(library.lp_env_action_count(created))
        self.actions = np.zeros(count, np.int64)
        self.observations = np.zeros((count, library.lp_env_observation_size(created)), np.float32)
        self.masks = np.zeros((count, self.action_count), np.bool_)
        self.outcomes = np.zeros(count, np.uint8)
        self._kept: list[NDArray[Any]] = [
            self.actions,
            self.observations,
            self.masks,
            self.outcomes,
        ]
        self._arrays = ctypes.byref(_library.Arrays(*(each.ctypes.data for each in self._kept)))

    @staticmethod
    def _destroy(library: ctypes.CDLL, handle: ctypes.c_void_p) -> None:
        address, handle.value = handle.value, None
        library.lp_env_destroy(address)

    def __reduce__(self) -> Any:
        raise TypeError("an environment cannot be copied or pickled; make another one")

    def reset(self, seed: int | None, options: Any) -> None:
        if options:
            raise InvalidError("reset takes no options")
        seed = self._first_seed if seed is None else _whole(seed, "seed", 0)
        if seed is None:
            self.describe(0)  # raises if it is closed
        elif not self._library.lp_env_reset(self._call.handle, self._handle, seed, self._arrays):
            raise self._call.failure()
        self._first_seed, self._steps = None, 0

    def step(self) -> bool:
        """Takes `actions`, and returns whether the episode has ended."""
        if not self._library.lp_env_step(self._call.handle, self._handle, self._arrays):
            raise self._call.failure()
        self._steps += 1
        return self._steps % self._episode_length == 0

    def describe(self, index: int) -> Info:
        call = _library.Call()
        text = self._library.lp_env_describe(call.handle, self._handle, index)
        description: Info = json.loads(call.conclude(text))
        return description


class Env(_spaces.Env):  # type: ignore[misc]
    """One network under random traffic. By default, action i is first fit on the i-th route.

    It takes the options of `simulate` that describe the network and the traffic, one `load`, and
    the keywords of Policy. `warmup` is the number of requests that first fit places after a seed.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, *, episode_length: int = 1000, seed: int = 1, **options: Any) -> None:
        self._engines = engines = _Engines(1, episode_length, seed, options)
        self._observation, self._mask = engines.observations[0], engines.masks[0]
        self._actions, self._outcomes = engines.actions.data, engines.outcomes.data  # faster
        self.action_space = _spaces.Discrete(engines.action_count)
        self.observation_space = _spaces.Box(_LOWEST, _HIGHEST, self._observation.shape, np.float32)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Observations, Info]:
        """With a seed, empties the network and starts the traffic that `simulate` has for it."""
        self._engines.reset(seed, options)
        super().reset(seed=None if seed is None else int(seed))
        return self._observation.copy(), {}

    def step(self, action: SupportsIndex) -> tuple[Observations, float, bool, bool, Info]:
        """The info has `accepted`, and the `reason` if that is False."""
        try:
            self._actions[0] = operator.index(action)
        except ValueError:
            raise InvalidError(f"there is no action {action}") from None
        truncated = self._engines.step()
        outcome = self._outcomes[0]
        info = {"accepted": not outcome, "reason": _REASONS[outcome]}
        return self._observation.copy(), -1.0 if outcome else 1.0, False, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        """By action: whether it would place the request that waits."""
        mask: NDArray[np.bool_] = self._mask.copy()
        return mask

    @property
    def request(self) -> Info:
        """The request that waits: its source, destination, gbps, time and holding."""
        return dict(self._engines.describe(0)["request"])

    @property
    def decision(self) -> Info | None:
        """What the last step did, with the keys of `simulate --decisions`."""
        decision: Info | None = self._engines.describe(0)["decision"]
        return decision

    def close(self) -> None:
        self._engines.close()


class VectorEnv(_spaces.VectorEnv):  # type: ignore[misc]
    """Many of Env that step in one call. Number i has the traffic of the simulator's run i."""

    metadata: dict[str, Any] = {"autoreset_mode": _spaces.SAME_STEP}

    def __init__(
        self, num_envs: int, *, episode_length: int = 1000, seed: int = 1, **options: Any
    ) -> None:
        self.num_envs = _whole(num_envs, "num_envs", 1, 4096)
        self._engines = engines = _Engines(self.num_envs, episode_length, seed, options)
        self._everyone = np.broadcast_to(True, self.num_envs)  # which cannot be written
        shape = engines.observations.shape
        self.single_action_space = _spaces.Discrete(engines.action_count)
        self.action_space = _spaces.MultiDiscrete([engines.action_count] * self.num_envs)
        self.single_observation_space = _spaces.Box(_LOWEST, _HIGHEST, shape[1:], np.float32)
        self.observation_space = _spaces.Box(_LOWEST, _HIGHEST, shape, np.float32)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Observations, Info]:
        self._engines.reset(seed, options)
        return self._engines.observations.copy(), {}

    def step(
        self, actions: ArrayLike
    ) -> tuple[Observations, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], Info]:
        engines, given = self._engines, np.asarray(actions)
        if given.shape != engines.actions.shape or given.dtype.kind not in "iu":
            raise InvalidError(f"give one whole number for each of {self.num_envs} environments")
        engines.actions[:] = given
        has_ended = engines.step()
        observations, everyone = engines.observations.copy(), self._everyone
        info: Info = {"accepted": np.logical_not(engines.outcomes), "_accepted": everyone}
        terminated, truncated = np.zeros(self.num_envs, np.bool_), np.zeros(self.num_envs, np.bool_)
        if has_ended:  # the next episode begins with the same request
            truncated[:] = True
            final = {"final_obs": observations.copy(), "final_info": dict(info)}
            info |= final | {"_final_obs": everyone, "_final_info": everyone}
        return observations, _REWARDS.take(engines.outcomes), terminated, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        return self._engines.masks.copy()

    def close(self, **_: Any) -> None:
        self._engines.close()
