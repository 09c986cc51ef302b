"""Carries out runs in warm worker processes, each pinned to a core and killed if it overruns."""

import importlib
import multiprocessing
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from itertools import groupby
from threading import Lock, Thread

import psutil

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Run
from benchmarks.solvers import VERSIONS

Record = Callable[[Run, Json], None]

OVERHEAD = 0.3  # seconds of a run, on average, for reading its file and checking its plan


class Worker:
    """A process that has loaded one solver, and no other."""

    def __init__(self, solver: str, cores: Sequence[int]) -> None:
        self.executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        self._process = psutil.Process(self.executor.submit(_prepare, solver, cores).result())

    def kill(self) -> None:
        _kill_with_children(self._process)
        self.executor.shutdown()


class Lane:
    """One run at a time on some cores."""

    def __init__(self, cores: Sequence[int]) -> None:
        self._cores = cores
        self._workers: dict[str, Worker] = {}

    def measure(self, run: Run) -> Json:
        if run.solver not in self._workers:
            self._workers[run.solver] = Worker(run.solver, self._cores)
        try:
            return self._workers[run.solver].executor.submit(run.measure).result(run.cap)
        except TimeoutError:
            self._retire(run.solver)
            return {"valid": False, "wall": run.cap, "error": "killed at the cap"}
        except BrokenProcessPool:
            self._retire(run.solver)
            return {"valid": False, "error": "the process died"}
        except Exception as error:  # one failure must not cost the rest of the benchmark
            return {"valid": False, "error": repr(error)[:300]}

    def close(self) -> None:
        for solver in list(self._workers):
            self._retire(solver)

    def _retire(self, solver: str) -> None:
        if worker := self._workers.pop(solver, None):
            worker.kill()


def carry_out(runs: Sequence[Run], lanes: int, record: Record, deadline: float) -> None:
    """In the given sequence. Runs that do not need all of the machine share it, a core each.

    A run that would end after the deadline, by `time.monotonic`, is left out.
    """
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    cores = usable_cores()
    whole, shared = Lane(cores), [Lane([core]) for core in cores[:lanes]]
    try:
        for is_alone, batch in groupby(runs, lambda run: run.alone):
            _share(list(batch), [whole] if is_alone else shared, record, deadline)
    finally:
        for lane in (whole, *shared):
            lane.close()


def estimate_seconds(runs: Sequence[Run], lanes: int) -> float:
    lanes = min(lanes, len(usable_cores()))
    return sum((run.seconds + OVERHEAD) / (1 if run.alone else lanes) for run in runs)


def usable_cores() -> list[int]:
    return sorted(os.sched_getaffinity(0))


def _share(runs: list[Run], lanes: list[Lane], record: Record, deadline: float) -> None:
    queue, lock = deque(runs), Lock()

    def drain(lane: Lane) -> None:
        while True:
            with lock:
                if not queue:
                    return
                run = queue.popleft()
            if time.monotonic() + run.seconds > deadline:
                continue
            figures = lane.measure(run)
            with lock:
                record(run, figures)

    with ThreadPoolExecutor(len(lanes)) as threads:
        try:
            list(threads.map(drain, lanes))
        finally:
            with lock:
                queue.clear()


def _prepare(solver: str, cores: Sequence[int]) -> int:
    os.sched_setaffinity(0, cores)
    Thread(target=_end_with_parent, daemon=True).start()
    if solver in VERSIONS:
        importlib.import_module("benchmarks.solvers.tourwright").warm_up(solver)
    else:
        importlib.import_module(f"benchmarks.solvers.peers.{solver}")
    return os.getpid()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_with_children(psutil.Process())


def _kill_with_children(worker: psutil.Process) -> None:
    """A worker's child is the baseline, or a service that it has started."""
    with suppress(psutil.NoSuchProcess):
        for process in [*worker.children(), worker]:
            process.kill()
