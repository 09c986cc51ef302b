"""Puts a problem's clock times on its `date`, and its timestamps in its `timezone`."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from app.schema.times import ClockTime
from app.schema.windows import Window

DAY = 86_400  # seconds
Dated = float | datetime | None


class Calendar:
    def __init__(self, day: date | None, timezone: str | None) -> None:
        self.zone = ZoneInfo(timezone) if timezone else None
        self.midnight = datetime(day.year, day.month, day.day) if day else None

    def dated(self, window: Window) -> tuple[Dated, Dated]:
        """A clock time that would end a window before it starts is on the next day."""
        if self.midnight is None:
            return window  # type: ignore[return-value]  # it has no clock times
        opens, closes = window
        if isinstance(opens, ClockTime):
            opens = self._on_the_day(opens)
        if isinstance(closes, ClockTime):
            closes = self._on_the_day(closes)
            if isinstance(opens, datetime) and self.is_before(closes, opens):
                closes += timedelta(days=1)
        return opens, closes

    def instant(self, time: float | datetime) -> float:
        """A time as a number: timestamps become epoch seconds."""
        if not isinstance(time, datetime):
            return time
        return (time if time.tzinfo else time.replace(tzinfo=self.zone)).timestamp()

    def is_before(self, one: float | datetime, other: float | datetime) -> bool:
        """Times without an offset compare as the clock shows them, even if it skips one."""
        if type(one) is float and type(other) is float:
            return one < other
        if type(one) is datetime and type(other) is datetime:
            kind = type(one.tzinfo)
            if kind is type(other.tzinfo) and kind is not ZoneInfo:  # which ignores the fold
                return one < other
        return self.instant(one) < self.instant(other)

    def _on_the_day(self, time: ClockTime) -> datetime:
        assert self.midnight is not None
        shown = self.midnight + time.on_the_clock
        return shown.replace(tzinfo=time.offset) if time.offset else shown
