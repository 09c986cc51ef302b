"""All that the rest of the program may know of the solver.

The types are plain Python. The functions bring numba with them, so each is imported when it is
first asked for, and a process that never solves stays small.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from app.solver.model import (
    TOLERANCE,
    Amount,
    Break,
    Legs,
    Model,
    Objective,
    Order,
    Stop,
    StopRef,
    Tours,
    Vehicle,
    Window,
)
from app.solver.options import NrpaOptions, Outcome, Part, SearchOptions, StopCause

if TYPE_CHECKING:
    from app.solver.budget import default_time_limit
    from app.solver.caching import is_compiled
    from app.solver.instance import Instance, build_instance
    from app.solver.schedule import Event, Schedule, TourStop, ViolationKind, schedule_tour
    from app.solver.search import run_search, warm_up
    from app.solver.trials import likeliest_vehicle

_COMPILED = {
    "budget": ["default_time_limit"],
    "caching": ["is_compiled"],
    "instance": ["Instance", "build_instance"],
    "schedule": ["Event", "Schedule", "TourStop", "ViolationKind", "schedule_tour"],
    "search": ["run_search", "warm_up"],
    "trials": ["likeliest_vehicle"],
}

__all__ = [
    "TOLERANCE",
    "Amount",
    "Break",
    "Event",
    "Instance",
    "Legs",
    "Model",
    "NrpaOptions",
    "Objective",
    "Order",
    "Outcome",
    "Part",
    "Schedule",
    "SearchOptions",
    "Stop",
    "StopCause",
    "StopRef",
    "TourStop",
    "Tours",
    "Vehicle",
    "ViolationKind",
    "Window",
    "build_instance",
    "default_time_limit",
    "is_compiled",
    "likeliest_vehicle",
    "run_search",
    "schedule_tour",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    for module, names in _COMPILED.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
