"""Converts between a request's times and the solver's, which count from an origin."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from math import floor, inf

from app import solver
from app.schema.calendar import DAY, Calendar
from app.schema.faults import InvalidProblem
from app.schema.problem import Problem
from app.schema.times import ClockTime, Time
from app.schema.windows import Window

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ANY_TIME = [(-inf, inf)]
_ROUNDING = 3.5e-7  # below half a microsecond, so that a time is written again as it was
_LARGE_TIME = 1e6  # below this, a float has digits to spare for the solver's tolerance


class Clock:
    def __init__(self, problem: Problem) -> None:
        self._calendar = calendar = Calendar(problem.date, problem.timezone)
        windows = [calendar.dated(window) for _, window in problem.windows()]
        stated = [time for window in windows for time in window if time is not None]
        if calendar.midnight and not stated:
            stated = [calendar.midnight]
        first = stated[0] if stated else None
        self.has_timestamps = isinstance(first, datetime)
        self._shown_zone = calendar.zone or (first.tzinfo if isinstance(first, datetime) else None)
        # A time of 0 among epoch times only means "no bound", and is far from the plan.
        instants = map(calendar.instant, set(stated) if isinstance(first, float) else stated)
        earliest = min((time for time in instants if time > 0), default=0.0)
        self._origin = floor(earliest) if earliest > _LARGE_TIME else 0

    @cached_property
    def _at_origin(self) -> datetime:
        return _EPOCH + timedelta(seconds=self._origin)

    def read(self, time: float | datetime) -> float:
        return self._calendar.instant(time) - self._origin

    def read_written(self, time: float | datetime) -> float:
        """A time that `write` has rounded, read a little early.

        Else the errors of planning again and again could add up to a missed window.
        """
        read = self.read(time)
        if not self._origin:
            return read
        whole = round(read, 3)
        return whole if abs(read - whole) < _ROUNDING else read - _ROUNDING

    def read_on(self, day: date, time: ClockTime) -> float:
        midnight = datetime(day.year, day.month, day.day, tzinfo=time.offset or self._shown_zone)
        return self.read(midnight + time.on_the_clock)

    def day_of(self, time: float) -> int:
        """As an ordinal, which may be outside the calendar."""
        try:
            return datetime.fromtimestamp(self._origin + time, self._shown_zone).toordinal()
        except (OverflowError, ValueError):
            return _EPOCH.toordinal() + int((self._origin + time) // DAY)

    def read_opening(self, time: Time | None) -> float:
        """A time that stands alone, as the opening of a window. None is minus infinity."""
        return self.read_window((time, None))[0]

    def read_window(self, window: Window) -> solver.Window:
        opens, closes = window
        if type(opens) is float and type(closes) is float:
            return opens - self._origin, closes - self._origin
        opens, closes = self._calendar.dated(window)
        return (
            -inf if opens is None else self.read(opens),
            inf if closes is None else self.read(closes),
        )

    def read_windows(self, windows: Sequence[Window]) -> tuple[solver.Window, ...]:
        """Sorted, with those that overlap or touch merged. Empty means any time."""
        if not windows:
            return ()
        merged: list[solver.Window] = []
        for opens, closes in sorted(map(self.read_window, windows)):
            if merged and opens <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(closes, merged[-1][1]))
            else:
                merged.append((opens, closes))
        return () if merged == _ANY_TIME else tuple(merged)

    def write(self, time: float) -> float | datetime:
        if not self.has_timestamps:
            return tidy(time + self._origin)
        try:
            return (self._at_origin + timedelta(0, time)).astimezone(self._shown_zone)
        except OverflowError:
            raise InvalidProblem.at(
                (), "The plan's times fall outside the years 1 to 9999. Are all durations seconds?"
            ) from None

    def describe(self, time: float) -> str:
        written = self.write(time)
        if isinstance(written, datetime):
            return written.isoformat(timespec="seconds")
        return figure(written)

    def describe_span(self, span: float) -> str:
        return figure(span) + (" s" if self.has_timestamps else "")


def tidy(number: float) -> float:
    """Without the noise of float arithmetic, and never a negative zero."""
    if -_LARGE_TIME < number < _LARGE_TIME:
        return round(number * 1e9) / 1e9  # several times as fast
    return round(number, 9) + 0.0


def figure(number: float) -> str:
    """A number for a sentence."""
    return f"{round(number, 2 if abs(number) >= 1 else 6) + 0.0:.15g}"
