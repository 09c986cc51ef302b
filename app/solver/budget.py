"""How long a search may go on, and the slices in which kernels are called until then."""

import time
from collections.abc import Callable, Iterator
from math import inf

from app.solver.options import SearchOptions, StopCause

SLICE = 0.01  # seconds between looks at the clock
DEFAULT_SECONDS_A_STOP = 0.025
DEFAULT_SECONDS = 1.0, 60.0  # the least and the most

Advance = Callable[[int], int]
"""Takes up to so many steps and says how many it took. Fewer means that it has finished."""


class Clock:
    """The time limit and the cause of stopping, which all threads share."""

    def __init__(self, options: SearchOptions, stop_count: int) -> None:
        self._began = time.perf_counter() - options.time_spent
        self.ends_early = options.time_limit is None and options.max_iterations is None
        self.limit = options.time_ceiling if options.time_limit is None else options.time_limit
        if self.ends_early:
            least, most = DEFAULT_SECONDS
            by_size = min(max(DEFAULT_SECONDS_A_STOP * stop_count, least), most)
            self.limit = min(self.limit, options.time_spent + by_size)
        self.stopped_by: StopCause | None = None
        self.stopped_at = inf

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def stop(self, cause: StopCause) -> None:
        if self.stopped_by is None:
            self.stopped_by, self.stopped_at = cause, self.elapsed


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
        self._max_iterations = inf if max_iterations is None else max_iterations
        self._between_slices = between_slices

    @property
    def iterations_left(self) -> float:
        return self._max_iterations - self.iterations

    @property
    def seconds_left(self) -> float:
        return self.clock.limit - self.clock.elapsed

    @property
    def used(self) -> float:
        """The share that is gone, by the measure that decisions may depend on."""
        if self.is_repeatable:
            return self.iterations / self._max_iterations
        return self.clock.elapsed / self.clock.limit

    def is_spent(self) -> bool:
        if self.seconds_left <= 0:
            self.clock.stop("time_limit")
        return self.clock.stopped_by is not None or self.iterations_left <= 0

    def spend(self, advance: Advance, steps: float = inf) -> Iterator[int]:
        """Yields the steps taken after each slice. Each counts as an iteration."""
        steps = min(steps, self.iterations_left)
        for taken in self._slices(advance, steps, self.is_spent):
            self.iterations += taken
            yield taken

    def finish(self, advance: Advance, grace: float) -> None:
        """Work that is no iteration, and may go on for `grace` seconds after the search stops."""

        def is_overdue() -> bool:
            self.is_spent()
            return self.clock.elapsed > self.clock.stopped_at + grace

        for _ in self._slices(advance, inf, is_overdue):
            pass

    def _slices(self, advance: Advance, steps: float, is_over: Callable[[], bool]) -> Iterator[int]:
        size = 1
        while steps > 0 and not is_over():
            size, began = int(min(size, steps)), time.perf_counter()
            taken = advance(size)
            seconds = time.perf_counter() - began
            yield taken
            self._between_slices()
            if taken < size:
                return
            steps -= taken
            size = max(1, int(size * min(SLICE / seconds, 8)))
