"""veer from Python: `run` a planner, train one in an `Env`, or step a `Simulation`.

All simulation is libveer's. The manual's page is docs/python.md.
"""
from ._library import EGO_FEATURES, OBSTACLE_FEATURES, library
from .env import Env
from .simulation import (Answer, Error, Family, InputWarning, Message, Planner, Result, Simulation,
                         run)

__version__: str = library.veer_version().decode()
__all__ = ["Answer", "EGO_FEATURES", "Env", "Error", "Family", "InputWarning", "Message",
           "OBSTACLE_FEATURES", "Planner", "Result", "Simulation", "run"]
