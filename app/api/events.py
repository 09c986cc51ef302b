"""A job's changes as server-sent events.

A solution's event id is its number among the job's improvements. That is stored with the job, so
a stream resumes on any host.
"""

from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing, suppress
from weakref import WeakKeyDictionary

from app.api.pacing import Turnstile
from app.jobs.store import EVERY_IMPROVEMENT, StoredJob, UnknownJobError

_OTHER_LINE_ENDS = "\x85\u2028\u2029"  # JSON allows them in text, but httpx ends a line there

_sending = Turnstile()
_written: WeakKeyDictionary[StoredJob, dict[bool, bytes]] = WeakKeyDictionary()


def solutions_seen(last_event_id: str | None) -> int:
    """An id that is none of ours counts as no id: the client then gets the current state."""
    with suppress(ValueError):
        if 0 <= (number := int(last_event_id or 0)) < EVERY_IMPROVEMENT:
            return number
    return 0


async def as_events(
    job: StoredJob, later: AsyncGenerator[StoredJob, None], seen: int
) -> AsyncIterator[bytes]:
    async with aclosing(later):
        # A client that comes back to a job that was deleted meanwhile gets a 404.
        with suppress(UnknownJobError, StopAsyncIteration):
            while True:
                await _sending.wait()
                yield _events_of(job, with_solution=job.improvements > seen)
                seen = max(seen, job.improvements)
                job = await anext(later)


def _events_of(job: StoredJob, *, with_solution: bool) -> bytes:
    """Written once for all of a job's streams."""
    written = _written.setdefault(job, {})
    if with_solution not in written:
        events = [_event("status", job.summary.model_dump_json().encode())]
        if job.solution and with_solution:
            events.append(_event("solution", job.solution, job.improvements))
        if job.finished:
            events.append(_event("done", job.to_json(), job.improvements + 1))
        written[with_solution] = b"".join(events)
    return written[with_solution]


def _event(name: str, data: bytes, event_id: int | None = None) -> bytes:
    for character in _OTHER_LINE_ENDS:
        data = data.replace(character.encode(), b"\\u%04x" % ord(character))
    id_line = "" if event_id is None else f"id: {event_id}\n"
    return b"%bevent: %b\ndata: %b\n\n" % (id_line.encode(), name.encode(), data)
