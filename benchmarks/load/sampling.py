"""Readings that are taken on the side, while something else goes on."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

INTERVAL = 0.03  # seconds


@contextmanager
def sampling(read: Callable[[], T]) -> Iterator[list[T]]:
    """The last is taken after the block has ended."""
    samples: list[T] = []
    ended = threading.Event()

    def repeat() -> None:
        while not ended.wait(INTERVAL):
            samples.append(read())

    with ThreadPoolExecutor(1) as thread:
        repeating = thread.submit(repeat)
        try:
            yield samples
        finally:
            ended.set()
        repeating.result()
    samples.append(read())
