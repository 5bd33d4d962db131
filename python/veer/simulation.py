"""Runs and steps scenarios, with the dictionaries that an exec: planner reads and writes."""
from __future__ import annotations

import ctypes
import itertools
import json
import math
import operator
import os
import re
import warnings
import weakref
from dataclasses import dataclass, field
from typing import Any, Callable, Dict, Mapping, NoReturn, Union

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._library import library

Message = Dict[str, Any]
Answer = Mapping[str, Any]
Planner = Callable[[Message, Message], Answer]
Columns = Dict[str, NDArray[Any]]

# A built-in's name, a path, the text of a file, or what json.load makes of one.
Document = Union[str, "os.PathLike[str]", Mapping[str, Any]]


class Error(ValueError):
    """A fault in a scenario, a configuration or a setting."""


class InputWarning(UserWarning):
    """A likely mistake in one."""


@dataclass(frozen=True)
class Family:
    """The scenes of `veer generate NAME --seed SEED`. The name alone stands for seed 0."""

    name: str
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Result:
    """A run's metrics.csv, and its trajectory.csv and obstacles.csv as an array for each column."""

    scenario: str
    outcome: str
    reason: str
    metrics: dict[str, Any] = field(repr=False)
    trajectory: Columns = field(repr=False)
    obstacles: Columns = field(repr=False)


def _plain(value: Any) -> Any:
    """Turns what json cannot write into what it can."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"veer takes numbers, text, lists and dictionaries, and no {type(value)}")


def _json(value: object) -> bytes:
    return json.dumps(value, default=_plain).encode()


def _encoded(value: object) -> bytes:
    """Text and paths as they are, and anything else as JSON."""
    encoded = os.fsencode(value) if isinstance(value, os.PathLike) else (
        value.encode("utf-8", "surrogateescape") if isinstance(value, str) else _json(value))
    if b"\0" in encoded:
        raise Error(f"{encoded[:60]!r}: holds a null character")
    return encoded


def _scenario(value: Document) -> bytes:
    if not isinstance(value, (str, os.PathLike, Mapping)):
        raise TypeError("scenario: expected a name, a path, a file's text or a dictionary, and got "
                        f"{type(value).__name__}; several make a folder or a suite")
    return _encoded(value)


def _part(role: str, name: str) -> tuple[bytes, bytes]:
    """The setting that chooses a built-in planner, tracker or model."""
    if not isinstance(name, str) or re.search(r"(^|=)(exec|serve):|\.so$", name):
        instead = "pass a function" if role == "planner" else "your own is for the veer command"
        raise Error(f"{role} {name!r}: is no built-in's name; {instead}")
    return role.encode(), _encoded(name)


def _decoded(text: bytes) -> str:
    return text.decode("utf-8", "replace")


def unsigned(name: str, value: int) -> int:
    """ctypes would wrap a number that is out of range."""
    if not 0 <= operator.index(value) < 2**63:
        raise Error(f"{name} {value}: expected a whole number from 0 to 2**63")
    return int(value)


def _settings(given: Mapping[str, Any] | None) -> list[tuple[bytes, bytes]]:
    return [(_encoded(key), _encoded(value)) for key, value in (given or {}).items()]


def _columns(table: _library.Table, label: str) -> Columns:
    size = table.rows * table.columns * ctypes.sizeof(ctypes.c_double)
    values = np.frombuffer(ctypes.string_at(table.values, size), np.float64)
    rows = values.reshape(table.rows, table.columns)
    columns = {table.names[i].decode(): rows[:, i].copy() for i in range(table.columns)}
    columns[label] = np.array([_decoded(text) for text in table.labels[:table.rows]], str)
    return columns


class Simulation:
    """Scenes and a configuration, ready for any number of runs. Use each in one thread at a time.

    `scenario` is a scenario, a folder of them, a suite or a family. The others are the options of
    `veer run`; `set` maps the keys of --set to their values.
    """

    def __init__(self, scenario: Document | Family, *, config: Document | None = None,
                 tracker: str | None = None, model: str | None = None,
                 set: Mapping[str, Any] | None = None, seed: int | None = None) -> None:
        self._address: int | None = library.veer_create()
        if self._address is None:
            raise MemoryError
        self._destroy = weakref.finalize(self, library.veer_destroy, self._address)
        if isinstance(scenario, Family):
            self._check(library.veer_load_family(self._handle, _encoded(scenario.name),
                                                 unsigned("seed", scenario.seed)))
        else:
            self._check(library.veer_load(self._handle, _scenario(scenario)))
        if config is not None:
            self._check(library.veer_configure(self._handle, _encoded(config)))
        if seed is not None:
            self.seed(seed)
        parts = [("tracker", tracker), ("model", model)]
        self._settings = [_part(role, name) for role, name in parts if name] + _settings(set)
        self._applied: list[tuple[bytes, bytes]] = []
        self._warned: list[str] = []

    @property
    def _handle(self) -> int:
        if self._address is None:
            raise RuntimeError("the simulation is closed")
        return self._address

    def _check(self, status: int) -> None:
        if status != _library.OK:
            kinds = {_library.BAD_CALL: RuntimeError, _library.BAD_INPUT: Error}
            raise kinds.get(status, OSError)(_decoded(library.veer_error(self._handle)).strip())

    def _apply(self, planner: str | None, more: Mapping[str, Any] | None) -> None:
        """Later wins, so all are set again if any differs."""
        wanted = [_part("planner", planner)] if planner is not None else []
        wanted += self._settings + _settings(more)
        if wanted != self._applied:
            while self._applied:
                self._check(library.veer_set(self._handle, self._applied.pop()[0], None))
            for key, value in wanted:
                self._check(library.veer_set(self._handle, key, value))
                self._applied.append((key, value))

    def _begin(self, function: Any, scene: int, record_obstacles: bool) -> None:
        flags = _library.RECORD_OBSTACLES if record_obstacles else 0
        self._check(function(self._handle, unsigned("scene", scene), flags))
        for line in _decoded(library.veer_warnings(self._handle)).splitlines():
            kind = re.sub(r"[\d.]+", "", line)  # once, not for each of a million episodes
            if kind not in self._warned:
                self._warned.append(kind)
                warnings.warn(line, InputWarning, stacklevel=3)

    def _message(self, line: bytes | None) -> Message:
        if line is None:
            raise RuntimeError("no run has been started")
        message: Message = json.loads(line)
        return message

    @property
    def scene_count(self) -> int:
        return int(library.veer_scene_count(self._handle))

    def seed(self, seed: int) -> None:
        """Sets the seed of the runs to come, and discards the present one."""
        self._check(library.veer_seed(self._handle, unsigned("seed", seed)))

    def run(self, planner: str | Planner | None = None, *, scene: int = 0,
            set: Mapping[str, Any] | None = None) -> Result:
        """Runs a scene to its end. `set` holds for this run alone."""
        if callable(planner):
            self.start(scene, set=set)
            mission = self.mission()
            while self.running:
                self.step(planner(mission, self.observation()))
        else:
            self._apply(planner, set)
            self._begin(library.veer_run, scene, True)
        return self.result()

    def start(self, scene: int = 0, *, set: Mapping[str, Any] | None = None,
              record_obstacles: bool = True) -> None:
        """Starts a scene with the caller as its planner."""
        self._apply(None, set)
        self._begin(library.veer_start, scene, record_obstacles)

    @property
    def running(self) -> bool:
        return bool(library.veer_is_running(self._handle))

    @property
    def scene_name(self) -> str:
        """Of the latest run."""
        return _decoded(library.veer_scene_name(self._handle) or b"")

    def mission(self) -> Message:
        return self._message(library.veer_mission_json(self._handle))

    def observation(self) -> Message:
        return self._message(library.veer_observation_json(self._handle))

    def step(self, answer: Answer) -> None:
        """Drives on for one plan_period. An invalid answer ends the run in `error`."""
        self._check(library.veer_step_json(self._handle, _json(answer)))

    def features(self, obstacles: int) -> NDArray[np.float32]:
        """The observation as `Env` gives it."""
        size = len(_library.EGO_FEATURES) + len(_library.OBSTACLE_FEATURES) * unsigned(
            "obstacles", obstacles)
        features = np.empty(size, np.float32)
        self._check(library.veer_features(self._handle, int(obstacles), features.ctypes.data))
        return features

    def act(self, pedal: float, turn: float) -> None:
        """`step` with an action as `Env` takes it."""
        self._check(library.veer_step_action(self._handle, pedal, turn))

    def metrics(self) -> dict[str, Any]:
        """The row of metrics.csv, with None for a number that does not apply."""
        metrics: dict[str, Any] = {}
        for index in itertools.count():
            found = library.veer_field(self._handle, index)
            if not found:
                break
            cell = found.contents
            number = None if math.isnan(cell.number) else cell.number
            metrics[cell.name.decode()] = number if cell.text is None else _decoded(cell.text)
        if not metrics:
            raise RuntimeError("no run has ended")
        metrics["seed"] = int(metrics["seed"])
        return metrics

    def result(self) -> Result:
        metrics = self.metrics()
        return Result(metrics["scenario"], metrics["outcome"], metrics["reason"], metrics,
                      _columns(library.veer_trajectory(self._handle).contents, "mode"),
                      _columns(library.veer_obstacles(self._handle).contents, "id"))

    def close(self) -> None:
        self._address = None
        self._destroy()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a simulation cannot be copied or pickled; make another from its arguments")


def run(scenario: Document | Family, planner: str | Planner | None = None, *,
        config: Document | None = None, tracker: str | None = None, model: str | None = None,
        set: Mapping[str, Any] | None = None, seed: int | None = None,
        scene: int | None = None) -> Result:
    """Runs one scenario, as `veer run` does.

    `planner` is a built-in's name, or a function from the mission and an observation to an answer;
    what it raises passes through. `scene` picks one of a folder, a suite or a family.
    """
    with Simulation(scenario, config=config, tracker=tracker, model=model, set=set,
                    seed=seed) as simulation:
        if scene is None and simulation.scene_count > 1:
            raise Error(f"there are {simulation.scene_count} scenes; pick one with scene=N")
        return simulation.run(planner, scene=scene or 0)
