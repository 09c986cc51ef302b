"""How long a search may go on, and the slices in which kernels are called until then."""

import time
from collections.abc import Callable, Iterator
from math import ceil, inf

from app.solver.model.options import SearchOptions, StopCause

SLICE = 0.01  # seconds between looks at the clock
LONGEST_STRIDE = 1000
SECONDS_TO_REPORT_A_STOP = 4e-5  # kept back from the limit, for writing the solution
DEFAULT_SECONDS_A_STOP = 0.025
DEFAULT_SECONDS = 1.0, 60.0  # the least and the most
# A long search first does what one of so many seconds would, if that takes less than a share of it.
EARLY_PLAN, EARLY_SHARE = 0.45, 0.12

Advance = Callable[[int], int]
"""Takes up to so many steps and says how many it took. Fewer means that it has finished."""


def default_time_limit(stop_count: int) -> float:
    least, most = DEFAULT_SECONDS
    return min(max(DEFAULT_SECONDS_A_STOP * stop_count, least), most)


def _less_reporting(limit: float, stop_count: int) -> float:
    return limit - min(SECONDS_TO_REPORT_A_STOP * stop_count, limit / 3)


class Clock:
    """The time limit and the cause of stopping, which all threads share."""

    def __init__(self, options: SearchOptions, stop_count: int) -> None:
        self._began = time.perf_counter() - options.time_spent
        self.ends_early = options.time_limit is None and options.max_iterations is None
        self.limit = options.time_ceiling if options.time_limit is None else options.time_limit
        if self.ends_early:
            self.limit = min(self.limit, options.time_spent + default_time_limit(stop_count))
        self.limit = _less_reporting(self.limit, stop_count)
        early = _less_reporting(EARLY_PLAN, stop_count)
        is_long = early < EARLY_SHARE * self.limit and options.max_iterations is None
        self.early_limit = early if is_long else 0.0
        self.stopped_by: StopCause | None = None
        self._stopped_at = inf

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return self.limit - self.elapsed

    def has_stopped(self, for_seconds: float = 0.0) -> bool:
        if self.seconds_left <= 0:
            self.stop("time_limit")
        return self.elapsed >= self._stopped_at + for_seconds

    def stop(self, cause: StopCause) -> None:
        if self.stopped_by is None:
            self.stopped_by, self._stopped_at = cause, self.elapsed


class Budget:
    """One thread's share of the work.

    Under a limit on iterations nothing may depend on the clock but the moment of stopping, and no
    kernel's course may depend on how it is sliced. That makes the search repeatable.
    """

    def __init__(
        self, clock: Clock, max_iterations: int | None, between_slices: Callable[[], None]
    ) -> None:
        self.clock = clock
        self.is_repeatable = max_iterations is not None
        self.iterations = 0
        self.rollouts = 0
        self.steps_a_second = 1.0  # of the latest part of the search
        self._max_iterations = inf if max_iterations is None else max_iterations
        self._between_slices = between_slices

    @property
    def iterations_left(self) -> float:
        return self._max_iterations - self.iterations

    @property
    def used(self) -> float:
        """The share that is gone, by the measure that decisions may depend on."""
        if self.is_repeatable:
            return self.iterations / self._max_iterations
        return self.clock.elapsed / self.clock.limit

    def is_spent(self) -> bool:
        return self.clock.has_stopped() or self.iterations_left <= 0

    def spend(self, advance: Advance, turn: "Turn") -> Iterator[int]:
        """Each step is an iteration. Yields now and then, with the steps taken since last time."""
        slices, seen = _Slices(advance), self.iterations
        while not (slices.have_finished or turn.is_over()):
            # A repeatable search yields at counts that do not depend on the size of its slices.
            stride = min(seen - turn.first_step + 1, LONGEST_STRIDE) if self.is_repeatable else inf
            self.iterations += slices.take(min(seen + stride - self.iterations, turn.steps_left))
            self.steps_a_second = slices.pace
            is_due = not self.is_repeatable or self.iterations == seen + stride
            if is_due or slices.have_finished or turn.is_over():
                yield self.iterations - seen
                seen = self.iterations
            self._between_slices()

    def finish(self, advance: Advance, grace: float, seconds: float = inf) -> None:
        """Work that is no iteration, and may go on for `grace` seconds after the search stops."""
        slices, end = _Slices(advance), self.clock.elapsed + seconds
        while not (
            slices.have_finished or self.clock.has_stopped(grace) or self.clock.elapsed > end
        ):
            slices.take(inf)
            self._between_slices()


class Turn:
    """So many steps or a share of what is left of a budget, whichever ends first."""

    def __init__(self, budget: Budget, steps: float = inf, share: float = 1.0) -> None:
        self._budget = budget
        self.first_step, self.steps = budget.iterations, steps
        self._began, self._seconds = budget.clock.elapsed, share * budget.clock.seconds_left
        if budget.is_repeatable:
            self.steps = min(steps, max(ceil(share * budget.iterations_left), 1))
            self._seconds = inf

    @property
    def steps_left(self) -> float:
        return self.first_step + self.steps - self._budget.iterations

    @property
    def progress(self) -> float:
        by_time = (self._budget.clock.elapsed - self._began) / max(self._seconds, 1e-9)
        return max((self._budget.iterations - self.first_step) / self.steps, by_time)

    @property
    def expected_steps(self) -> float:
        """In all, at the pace of the search so far."""
        return max(min(self.steps, self._seconds * self._budget.steps_a_second), 1.0)

    def is_over(self) -> bool:
        return self._budget.is_spent() or self.progress >= 1


class _Slices:
    """Calls a kernel for as many steps as take about a `SLICE`."""

    def __init__(self, advance: Advance) -> None:
        self._advance, self._size = advance, 1
        self._steps, self._seconds = 0, 0.0
        self.have_finished = False

    @property
    def pace(self) -> float:
        """Steps a second."""
        return max(self._steps, 1) / self._seconds

    def take(self, most: float) -> int:
        size, began = int(min(self._size, most)), time.perf_counter()
        taken = self._advance(size)
        seconds = max(time.perf_counter() - began, 1e-9)
        self._steps, self._seconds = self._steps + taken, self._seconds + seconds
        self.have_finished = taken < size
        self._size = max(1, int(min(size * SLICE / seconds, 8 * self._size)))
        return taken
