"""All that the rest of the program may know of the solver.

The types are plain Python. The functions bring numba with them, so each is imported when it is
first asked for, and a process that never solves stays small.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from app.solver.model.clusters import Clusters
from app.solver.model.lines import Lines, filled
from app.solver.model.options import NrpaOptions, Outcome, Part, SearchOptions, StopCause
from app.solver.model.problem import (
    TOLERANCE,
    Amount,
    Balance,
    Break,
    Lateness,
    Legs,
    Loading,
    Model,
    Objective,
    Order,
    Period,
    Relation,
    RelationType,
    ReloadRef,
    Rest,
    Stop,
    StopRef,
    Tours,
    Vehicle,
    Visit,
    Window,
    Workload,
)

if TYPE_CHECKING:
    from app.solver.control.budget import default_time_limit
    from app.solver.jit.caching import is_compiled
    from app.solver.model.instance import Instance
    from app.solver.rules.makespan import makespan_of
    from app.solver.rules.registry import build_instance
    from app.solver.search.quoting import cheapest_insertions
    from app.solver.search.threads import run_search
    from app.solver.search.warm_up import warm_up
    from app.solver.tour.alone import LoneTour, likeliest_tours
    from app.solver.tour.events import Event, ViolationKind
    from app.solver.tour.schedule import Schedule, Scheduler, TourStop, schedule_tour

_COMPILED = {
    "control.budget": ["default_time_limit"],
    "jit.caching": ["is_compiled"],
    "model.instance": ["Instance"],
    "rules.makespan": ["makespan_of"],
    "rules.registry": ["build_instance"],
    "search.quoting": ["cheapest_insertions"],
    "search.threads": ["run_search"],
    "search.warm_up": ["warm_up"],
    "tour.alone": ["LoneTour", "likeliest_tours"],
    "tour.events": ["Event", "ViolationKind"],
    "tour.schedule": ["Schedule", "Scheduler", "TourStop", "schedule_tour"],
}

__all__ = [
    "TOLERANCE",
    "Amount",
    "Balance",
    "Break",
    "Clusters",
    "Event",
    "Instance",
    "Lateness",
    "Legs",
    "Lines",
    "Loading",
    "LoneTour",
    "Model",
    "NrpaOptions",
    "Objective",
    "Order",
    "Outcome",
    "Part",
    "Period",
    "Relation",
    "RelationType",
    "ReloadRef",
    "Rest",
    "Schedule",
    "Scheduler",
    "SearchOptions",
    "Stop",
    "StopCause",
    "StopRef",
    "TourStop",
    "Tours",
    "Vehicle",
    "ViolationKind",
    "Visit",
    "Window",
    "Workload",
    "build_instance",
    "cheapest_insertions",
    "default_time_limit",
    "filled",
    "is_compiled",
    "likeliest_tours",
    "makespan_of",
    "run_search",
    "schedule_tour",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    for module, names in _COMPILED.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
