"""The solver's entry point: runs the threads of a search, and tells its caller how it goes."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from app.solver.control.budget import SLICE, Budget, Clock
from app.solver.control.incumbent import Find, Incumbent
from app.solver.lns.builder import ALONE, Workers
from app.solver.lns.decomposition import is_decomposable
from app.solver.model.instance import Instance
from app.solver.model.options import Outcome, SearchOptions, StopCause
from app.solver.model.problem import Tours
from app.solver.plan.score import is_better
from app.solver.plan.snapshots import follow_hint, tours_in
from app.solver.search.screening import screen
from app.solver.search.strategy import Strategy

FIRST_REPORT = 0.02  # seconds; a search that is over by then reports only its result
REPORT_INTERVAL = 0.25
REPORT_SHARE = 0.05  # of the time, at most, goes on reporting large plans


def run_search(
    instance: Instance,
    options: SearchOptions,
    *,
    hint: Tours | None = None,
    on_improvement: Callable[[Outcome], None] | None = None,
    on_progress: Callable[[float], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Outcome:
    """The best tours found. However soon it is stopped, they are a whole plan.

    The callbacks run on the calling thread.
    """
    return _Search(instance, options, on_improvement, on_progress, should_stop).run(hint)


class _Search:
    def __init__(
        self,
        instance: Instance,
        options: SearchOptions,
        on_improvement: Callable[[Outcome], None] | None,
        on_progress: Callable[[float], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self._clock = Clock(options, instance.stop_count)
        self._instance = screen(instance)
        self._on_improvement, self._on_progress = on_improvement, on_progress
        self._should_stop = should_stop
        self._reported: Find | None = None
        self._next_report, self._next_progress = FIRST_REPORT, 0.0
        self._report_took = 0.0

        limit, shared = options.max_iterations, Incumbent()
        threads = min(options.threads, limit or options.threads)
        self._pool, workers = ThreadPoolExecutor(max(threads - 1, 1)), ALONE
        if options.algorithm == "auto" and is_decomposable(instance, threads):
            threads, workers = 1, Workers(threads, self._pool)  # of one search, instead of one each
        self._threads = []
        for thread in range(threads):
            share = None if limit is None else (limit + thread) // threads
            budget = Budget(self._clock, share, self._attend if thread == 0 else lambda: None)
            # What one thread sees of another depends on timing, so repeatable ones keep apart.
            best = Incumbent() if budget.is_repeatable else shared
            self._threads.append(Strategy(self._instance, options, thread, budget, best, workers))

    def run(self, hint: Tours | None) -> Outcome:
        start = None if hint is None else follow_hint(self._instance, hint)
        first, *others = self._threads
        with self._pool as pool:
            running = [pool.submit(strategy.run, start) for strategy in others]
            try:
                cause = first.run(start)
                while wait(running, timeout=SLICE).not_done:
                    self._attend()
            except BaseException:
                self._clock.stop("cancel")
                raise
        for thread in running:
            thread.result()

        find = self._best()
        assert find is not None
        if self._instance.first_reload == 0:
            find = find._replace(proven=True)
        cause = "proof" if find.proven else self._clock.stopped_by or cause or "max_iterations"
        return self._outcome(find, cause)

    def _attend(self) -> None:
        """Between slices: listen to the caller, and report."""
        if self._should_stop and self._should_stop():
            self._clock.stop("cancel")
        now, find = self._clock.elapsed, self._best()
        if self._clock.stopped_by:
            return
        if self._on_progress and now >= self._next_progress:
            self._next_progress = now + REPORT_INTERVAL
            self._on_progress(self._progress())
        if self._on_improvement and find and self._is_news(find, now):
            self._reported = find
            self._on_improvement(self._outcome(find, None))
            self._report_took = self._clock.elapsed - now
            self._next_report = now + max(REPORT_INTERVAL, self._report_took / REPORT_SHARE)
            if now < self._clock.early_limit:
                self._next_report = min(self._next_report, self._clock.early_limit)

    def _is_news(self, find: Find, now: float) -> bool:
        if self._reported is None:
            return now >= self._next_report
        became_valid = self._reported.score.violations and not find.score.violations
        too_late = self._clock.limit - max(REPORT_INTERVAL / 2, self._report_took)
        is_due = bool(became_valid) or self._next_report <= now < too_late
        return is_due and is_better(find.score, self._reported.score)

    def _best(self) -> Find | None:
        best = None
        for find in (strategy.best.find for strategy in self._threads):
            if find and not (best and (best.proven or not is_better(find.score, best.score))):
                best = find
        return best

    def _progress(self) -> float:
        return min(max(self._threads[0].budget.used, self._clock.elapsed / self._clock.limit), 1.0)

    def _outcome(self, find: Find, cause: StopCause | None) -> Outcome:
        budgets = [strategy.budget for strategy in self._threads]
        return Outcome(
            tours=tours_in(self._instance, find.snapshot),
            found_by=find.part,
            proven_optimal=find.proven,
            rollouts=sum(budget.rollouts for budget in budgets),
            iterations=sum(budget.iterations for budget in budgets),
            elapsed=self._clock.elapsed,
            progress=1.0 if cause else self._progress(),
            stopped_by=cause,
        )
