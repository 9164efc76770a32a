"""Gymnasium's classes if it is installed, and otherwise the parts of them that Env needs."""
import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

try:
    gymnasium: Any = importlib.import_module("gymnasium")
except ModuleNotFoundError:
    gymnasium = None


class _Space:
    def __init__(self, shape: tuple[int, ...], dtype: type) -> None:
        self.shape = shape
        self.dtype: np.dtype[Any] = np.dtype(dtype)
        self.np_random = np.random.default_rng()

    def seed(self, seed: int | None = None) -> None:
        self.np_random = np.random.default_rng(seed)


class _Discrete(_Space):
    def __init__(self, n: int) -> None:
        super().__init__((), np.int64)
        self.n = n

    def sample(self, mask: NDArray[Any] | None = None) -> int:
        if mask is None:
            return int(self.np_random.integers(self.n))
        allowed = np.flatnonzero(mask)
        return int(self.np_random.choice(allowed)) if len(allowed) else 0

    def contains(self, action: object) -> bool:
        return isinstance(action, (int, np.integer)) and 0 <= int(action) < self.n


class _MultiDiscrete(_Space):
    def __init__(self, counts: list[int]) -> None:
        super().__init__((len(counts),), np.int64)
        self.nvec = np.array(counts)

    def sample(self) -> NDArray[np.int64]:
        return self.np_random.integers(self.nvec)


class _Box(_Space):
    def __init__(self, low: float, high: float, shape: tuple[int, ...], dtype: type) -> None:
        super().__init__(shape, dtype)
        self.low = np.broadcast_to(np.float32(low), shape)
        self.high = np.broadcast_to(np.float32(high), shape)

    def contains(self, values: NDArray[Any]) -> bool:
        return values.shape == self.shape and bool(
            np.all((self.low <= values) & (values <= self.high))
        )


class _Env:
    def reset(self, *, seed: int | None = None, options: Any = None) -> Any:
        pass


Discrete: Any = gymnasium.spaces.Discrete if gymnasium else _Discrete
MultiDiscrete: Any = gymnasium.spaces.MultiDiscrete if gymnasium else _MultiDiscrete
Box: Any = gymnasium.spaces.Box if gymnasium else _Box
Env: Any = gymnasium.Env if gymnasium else _Env
VectorEnv: Any = gymnasium.vector.VectorEnv if gymnasium else _Env
_modes = getattr(gymnasium and gymnasium.vector, "AutoresetMode", None)  # since Gymnasium 1.1
SAME_STEP: Any = _modes.SAME_STEP if _modes else "SameStep"
