"""Gymnasium's interface over scenarios, families and suites."""
from __future__ import annotations

import functools
import math
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._gymnasium import BaseEnv, Box
from ._library import EGO_FEATURES, FEATURE_LIMIT, OBSTACLE_FEATURES
from .simulation import Document, Error, Family, Simulation, unsigned

Features = NDArray[np.float32]

_GOAL_AHEAD, _GOAL_LEFT = EGO_FEATURES.index("goal_ahead"), EGO_FEATURES.index("goal_left")
_LEAST_DISTANCE = 1.0  # m, so that a start beside the goal does not make rewards huge


def _distance_to_goal(features: Features) -> float:
    return math.hypot(features.item(_GOAL_AHEAD), features.item(_GOAL_LEFT))


class Env(BaseEnv):
    """An episode is a run of one scene, and a step is one plan_period under a command.

    The observation is EGO_FEATURES, and then OBSTACLE_FEATURES for each of the nearest `obstacles`.
    The action is the pedal and the turn, from -1 to 1. The reward is the share of the way to the
    goal that a step gains; the last adds 1 for success, 0 for a timeout, and else -1.
    Episodes are drawn from `scenes`, by default all. The other arguments are Simulation's.
    A copy, or a pickled one, goes on with the same draws but needs a reset.
    """

    def __init__(self, scenario: Document | Family = "three-lane", *, obstacles: int = 8,
                 scenes: Sequence[int] | None = None, config: Document | None = None,
                 model: str | None = None, set: Mapping[str, Any] | None = None,
                 render_mode: None = None) -> None:
        if render_mode is not None:
            raise Error("veer draws nothing; plot env.simulation.result() after an episode")
        self._load = functools.partial(Simulation, scenario, config=config, model=model, set=set)
        self.simulation = self._load()
        count = self.simulation.scene_count
        self.scenes = range(count) if scenes is None else scenes
        if isinstance(self.scenes, int):
            raise Error(f"scenes: expected a list or a range, such as range({self.scenes})")
        if len(self.scenes) == 0 or not all(0 <= scene < count for scene in self.scenes):
            raise Error(f"scenes: expected one or more numbers from 0 to {count - 1}")
        self._obstacles = unsigned("obstacles", obstacles)
        size = len(EGO_FEATURES) + self._obstacles * len(OBSTACLE_FEATURES)
        self.observation_space = Box(-FEATURE_LIMIT, FEATURE_LIMIT, (size,))
        self.action_space = Box(-1, 1, (2,))
        self._distance = self._whole_distance = _LEAST_DISTANCE

    def reset(self, *, seed: int | None = None,
              options: dict[str, Any] | None = None) -> tuple[Features, dict[str, Any]]:
        """`options` may fix the episode's "scene", "seed" and "set", and "record_obstacles"."""
        super().reset(seed=seed)
        chosen: dict[str, Any] = {
            "scene": int(self.scenes[int(self.np_random.integers(len(self.scenes)))]),
            "seed": int(self.np_random.integers(2**31)), "set": None, "record_obstacles": False}
        for key, value in (options or {}).items():
            if key not in chosen:
                raise Error(f"no option is called {key!r}; expected one of: {', '.join(chosen)}")
            chosen[key] = value
        self.simulation.seed(chosen["seed"])
        self.simulation.start(chosen["scene"], set=chosen["set"],
                              record_obstacles=chosen["record_obstacles"])
        features = self.simulation.features(self._obstacles)
        self._distance = _distance_to_goal(features)
        self._whole_distance = max(self._distance, _LEAST_DISTANCE)
        return features, {"scenario": self.simulation.scene_name, "scene": chosen["scene"],
                          "seed": chosen["seed"]}

    def step(self, action: ArrayLike) -> tuple[Features, float, bool, bool, dict[str, Any]]:
        """The last step's info has the "outcome", its "reason" and the "metrics"."""
        shares = np.asarray(action, np.float64)
        if shares.shape != (2,):
            raise Error(f"the action has the shape {shares.shape}; expected a pedal and a turn")
        if not self.simulation.running:
            raise RuntimeError("no episode is going on; call reset first")
        self.simulation.act(*shares.tolist())
        features = self.simulation.features(self._obstacles)
        before, self._distance = self._distance, _distance_to_goal(features)
        reward = (before - self._distance) / self._whole_distance
        if self.simulation.running:
            return features, reward, False, False, {}
        metrics = self.simulation.metrics()
        outcome = metrics["outcome"]
        reward += {"success": 1, "timeout": 0}.get(outcome, -1)
        info = {"outcome": outcome, "reason": metrics["reason"], "metrics": metrics}
        return features, reward, outcome != "timeout", outcome == "timeout", info

    def render(self) -> None:
        """Nothing, as there is no render_mode."""

    def close(self) -> None:
        self.simulation.close()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "simulation"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.simulation = self._load()
