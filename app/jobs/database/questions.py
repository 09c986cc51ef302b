"""Using the database from the event loop, which must not wait on one that hangs."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from functools import partial
from typing import ParamSpec, TypeVar

from app.databases import PATIENCE
from app.jobs.database.errors import DatabaseUnavailableError

P = ParamSpec("P")
T = TypeVar("T")

# Their own, so that a frozen database stalls nothing else. Fewer than there are connections, so
# that no crowd of requests keeps the heartbeat from one.
_threads = ThreadPoolExecutor(6, thread_name_prefix="database")


class _Question:
    """A thread cannot be stopped. It can be kept from committing once its caller has given up."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._is_abandoned = self._has_committed = False

    def begin_commit(self) -> None:
        with self._lock:
            if self._is_abandoned:
                raise DatabaseUnavailableError("it answered too late")
            self._has_committed = True

    def abandon(self) -> bool:
        """Whether a commit has been sent."""
        with self._lock:
            self._is_abandoned = True
            return self._has_committed


_question: ContextVar[_Question | None] = ContextVar("question", default=None)


async def ask(query: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """If this raises DatabaseUnavailableError, nothing is written, unless that is `in_doubt`."""
    question, context = _Question(), copy_context()
    context.run(_question.set, question)
    answer = asyncio.wrap_future(_threads.submit(context.run, partial(query, *args, **kwargs)))
    try:
        return await asyncio.wait_for(answer, 3 * PATIENCE)
    except TimeoutError:
        failure = DatabaseUnavailableError("it does not answer")
    except DatabaseUnavailableError as error:
        failure = error
    failure.in_doubt = question.abandon()
    raise failure


def before_commit() -> None:
    if question := _question.get():
        question.begin_commit()
