"""Gets every kernel ready."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from app.solver.control.budget import Budget, Clock, Turn
from app.solver.control.incumbent import Incumbent
from app.solver.exact.programme import Programme
from app.solver.jit.caching import collecting_seldom, filling_cache, is_compiled
from app.solver.lns.builder import Builder
from app.solver.model.instance import Instance
from app.solver.model.options import NrpaOptions, SearchOptions
from app.solver.model.problem import Model, Order, Stop, StopRef, Vehicle
from app.solver.nrpa.restarts import Nrpa
from app.solver.plan.score import WORST
from app.solver.rules.registry import build_instance
from app.solver.search.threads import run_search
from app.solver.tour.alone import likeliest_tours
from app.solver.tour.schedule import schedule_tour


def warm_up() -> None:
    """Compiles every kernel, or loads it from the cache, by solving problems that need them all."""
    with filling_cache():
        if not is_compiled() and len(os.sched_getaffinity(0)) > 1:
            with _second_compiler():
                _builder().offer_from_scratch()
        for instance in _instances():
            run_search(instance, SearchOptions(max_iterations=300))
            run_search(instance, SearchOptions(max_iterations=2, algorithm="nrpa"))
            _report(instance)


@contextmanager
def _second_compiler() -> Iterator[None]:
    """A process that fills its half of the cache meanwhile. Whatever it leaves is done later."""
    with subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=Path(__file__).parents[3],
        stdin=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        yield
        process.wait()


def _compile_all_but_lns() -> None:
    builder = _builder()
    list(Nrpa(builder, NrpaOptions()).run(1, Turn(builder.budget)))
    Programme(builder.instance, builder.budget).run(1, WORST, 0.0)
    _report(builder.instance)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _instances() -> list[Instance]:
    places = np.arange(7, dtype=np.float64)
    orders = [Order(Stop(place), Stop(place + 3)) for place in (1, 2, 3)]
    vehicle = Vehicle(start=0, end=0, fixed_cost=100.0)
    model = Model([abs(places - places[:, None])], [vehicle], orders)
    fleet = replace(model, vehicles=[replace(vehicle, max_stops=4)] * 2, may_drop=True, metric=True)
    return [build_instance(model), build_instance(fleet)]


def _builder() -> Builder:
    instance = _instances()[0]
    clock = Clock(SearchOptions(time_limit=3600.0), instance.stop_count)
    return Builder(
        instance, Budget(clock, None, lambda: None), np.random.default_rng(0), Incumbent()
    )


def _report(instance: Instance) -> None:
    schedule_tour(instance, 0, [StopRef(0, "pickup"), StopRef(0, "delivery")])
    likeliest_tours(instance, [0])


if __name__ == "__main__":
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with collecting_seldom():
        _compile_all_but_lns()
