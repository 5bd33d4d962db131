"""Gymnasium's Env and Box where it is installed, and else as much of them as veer.Env needs."""
from __future__ import annotations

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


class PlainBox:
    def __init__(self, low: float, high: float, shape: tuple[int, ...]) -> None:
        self.shape = shape
        self.dtype = np.dtype(np.float32)
        self.low: NDArray[np.float32] = np.full(shape, low, np.float32)
        self.high: NDArray[np.float32] = np.full(shape, high, np.float32)
        self.np_random = np.random.default_rng()

    def seed(self, seed: int | None = None) -> None:
        self.np_random = np.random.default_rng(seed)

    def sample(self) -> NDArray[np.float32]:
        return self.np_random.uniform(self.low, self.high).astype(np.float32)

    def contains(self, value: ArrayLike) -> bool:
        array = np.asarray(value)
        return array.shape == self.shape and bool(
            np.all((self.low <= array) & (array <= self.high)))

    __contains__ = contains


class PlainEnv:
    """It draws the same numbers from a seed as Gymnasium's does."""

    metadata: dict[str, Any] = {"render_modes": []}
    render_mode = None
    spec = None
    _np_random: np.random.Generator | None = None

    @property
    def np_random(self) -> np.random.Generator:
        if self._np_random is None:
            self._np_random = np.random.default_rng()
        return self._np_random

    @property
    def unwrapped(self) -> Any:
        return self

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> Any:
        if seed is not None:
            self._np_random = np.random.default_rng(seed)

    def close(self) -> None:
        pass

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


if TYPE_CHECKING or importlib.util.find_spec("gymnasium") is None:
    Box = PlainBox
    BaseEnv = PlainEnv
else:
    gymnasium = importlib.import_module("gymnasium")
    Box = gymnasium.spaces.Box
    BaseEnv = gymnasium.Env
    gymnasium.register("veer/Drive-v0", "veer:Env")
