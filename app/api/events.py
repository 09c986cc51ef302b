"""A job's changes as server-sent events.

A solution's event id is its number among the job's improvements. That is stored with the job, so
a stream resumes on any host.
"""

from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing, suppress

from app.jobs.store import EVERY_IMPROVEMENT, StoredJob, UnknownJobError

_OTHER_LINE_ENDS = "\x85\u2028\u2029"  # JSON allows them in text, but httpx ends a line there


def solutions_seen(last_event_id: str | None) -> int:
    """An id that is none of ours counts as no id: the client then gets the current state."""
    with suppress(ValueError):
        if 0 <= (number := int(last_event_id or 0)) < EVERY_IMPROVEMENT:
            return number
    return 0


async def as_events(states: AsyncGenerator[StoredJob, None], seen: int) -> AsyncIterator[bytes]:
    async with aclosing(states):
        with suppress(UnknownJobError):  # deleted meanwhile; a client that comes back gets a 404
            async for job in states:
                yield _event("status", job.summary.model_dump_json().encode())
                if job.solution and job.improvements > seen:
                    seen = job.improvements
                    yield _event("solution", job.solution, seen)
                if job.finished:
                    yield _event("done", job.to_json(), job.improvements + 1)


def _event(name: str, data: bytes, event_id: int | None = None) -> bytes:
    for character in _OTHER_LINE_ENDS:
        data = data.replace(character.encode(), b"\\u%04x" % ord(character))
    id_line = "" if event_id is None else f"id: {event_id}\n"
    return b"%bevent: %b\ndata: %b\n\n" % (id_line.encode(), name.encode(), data)
