"""The day that is planned, and the zone of its times."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from app.formats.sheets.tables.findings import Findings
from app.formats.sheets.tables.table import Table
from app.formats.sheets.values.dates import Dates
from app.formats.sheets.values.windows import TimesSeen

_MAX_NAMED = 5


def choose_day(table: Table, dates: Dates, given: date | None) -> date | None:
    """Leaves the orders of other days out of the table."""
    field = table.field("date")
    days = table.read(field, dates.read)
    found = sorted(set(filter(None, days)))
    listed = ", ".join(map(str, found[:_MAX_NAMED])) + ", ..." * (len(found) > _MAX_NAMED)
    otherwise = "If the column is not the day of the visit, map it to `meta`."
    if not given and len(found) > 1:
        cause = f"It has several days: {listed}. Give the one to plan as `date`. {otherwise}"
        table.fault(None, field, cause, "date")
    elif given and found and given not in found:
        table.fault(None, field, f"No order is for {given}, only for {listed}. {otherwise}", "date")
    elif given and len(found) > 1:
        others = {index for index, day in enumerate(days) if day and day != given}
        for index in sorted(others):
            table.warn(index, field, f"It is not for {given}, so it is left out.")
        table.leave_out(others)
    return given or next(iter(found), None)


def calendar_keys(
    day: date | None, zone: str | None, seen: TimesSeen, findings: Findings
) -> dict[str, str]:
    """The problem's `date` and `timezone`. Times that are all local are right in any zone."""
    if not zone and seen.has_local_times and seen.has_offsets:
        cause = "Some times have an offset and some have none, so give the `timezone`."
        findings.fault_of_field("timezone", cause)
    if day and seen.has_clock_times and seen.days and not min(seen.days) <= day <= max(seen.days):
        cause = f"Clock times would be on {day}, but the timestamps begin on {min(seen.days)}."
        findings.fault_of_field("date", f"{cause} Give that day as `date`.")
    if not day and seen.has_clock_times:
        day = min(seen.days, default=datetime.now(ZoneInfo(zone) if zone else None).date())
        if len(seen.days) != 1:
            findings.warn(f"No `date` was given, so clock times are taken to be on {day}.")
    if not seen.has_clock_times and seen.days:
        day = None
    if not zone and (day or seen.has_local_times):
        zone = "UTC"
        findings.warn("No `timezone` was given, so the times are as written, and marked as UTC.")
    return {key: str(value) for key, value in (("date", day), ("timezone", zone)) if value}
