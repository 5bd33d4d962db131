"""Loads libveer, and declares what is used of <veer/veer.h>."""
from __future__ import annotations

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint, c_uint64, c_void_p
from pathlib import Path
from typing import Any

OK, BAD_CALL, BAD_INPUT, SYSTEM_FAULT = range(4)
RECORD_OBSTACLES = 1
FEATURE_LIMIT = 100000
EGO_FEATURES = ("speed", "target_speed", "accel", "yaw_rate", "steer", "offset", "heading",
                "left_edge", "right_edge", "curvature", "curvature_1s", "curvature_2s",
                "goal_ahead", "goal_left", "goal_opens_in", "time_left")
OBSTACLE_FEATURES = ("present", "x", "y", "vx", "vy", "cos", "sin", "length", "width")


class Field(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("text", c_char_p), ("number", c_double)]


class Table(ctypes.Structure):
    _fields_ = [("rows", c_size_t), ("columns", c_size_t), ("names", POINTER(c_char_p)),
                ("values", c_void_p), ("labels", POINTER(c_char_p))]


# Each function's result, and then its arguments.
_SIGNATURES: dict[str, list[Any]] = {
    "version": [c_char_p],
    "create": [c_void_p],
    "destroy": [None, c_void_p],
    "error": [c_char_p, c_void_p],
    "warnings": [c_char_p, c_void_p],
    "load": [c_int, c_void_p, c_char_p],
    "load_family": [c_int, c_void_p, c_char_p, c_uint64],
    "scene_count": [c_size_t, c_void_p],
    "configure": [c_int, c_void_p, c_char_p],
    "set": [c_int, c_void_p, c_char_p, c_char_p],
    "seed": [c_int, c_void_p, c_uint64],
    "run": [c_int, c_void_p, c_size_t, c_uint],
    "start": [c_int, c_void_p, c_size_t, c_uint],
    "is_running": [c_int, c_void_p],
    "mission_json": [c_char_p, c_void_p],
    "observation_json": [c_char_p, c_void_p],
    "step_json": [c_int, c_void_p, c_char_p],
    "features": [c_int, c_void_p, c_size_t, c_void_p],
    "step_action": [c_int, c_void_p, c_double, c_double],
    "scene_name": [c_char_p, c_void_p],
    "field": [POINTER(Field), c_void_p, c_size_t],
    "trajectory": [POINTER(Table), c_void_p],
    "obstacles": [POINTER(Table), c_void_p],
}


def _find() -> str:
    """The one that is asked for, the package's own, the checkout's, or else the system's."""
    package = Path(__file__).resolve().parent
    nearby = [package / "libveer.so", package.parent.parent / "build" / "libveer.so"]
    found = next((str(path) for path in nearby if path.exists()), "libveer.so.0")
    return os.environ.get("VEER_LIBRARY") or found


def _load() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(_find())
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(loaded, f"veer_{name}")
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as fault:
        raise ImportError(f"cannot load veer's library ({fault}); install the package again with "
                          "pip, or set VEER_LIBRARY to the path of libveer.so") from None
    return loaded


library = _load()
