"""A search at a terminal: its progress, Ctrl-C, and its output."""

import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self, TextIO

from app.cli.itinerary import headline
from app.schema.job import Lookups
from app.schema.solution import Solution

_BAR_WIDTH = 20


class ProgressLine:
    """One line that is drawn over and over, and wiped at the end. Silent unless on a terminal."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._progress = 0.0
        self._words = "Ctrl-C stops and keeps the best plan"
        self._drawn = ""
        self._before_lookups: tuple[float, str] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            self._write(" " * len(self._drawn + "^C") + "\r")

    def note_progress(self, progress: float) -> None:
        self.note(progress, self._words)

    def note_lookups(self, lookups: Lookups) -> None:
        if lookups.done < lookups.total:
            words = f"Addresses: {lookups.done} of {lookups.total}. {lookups.error or ''}"
            self._before_lookups = self._before_lookups or (self._progress, self._words)
            self.note(lookups.done / lookups.total, words.rstrip(". "))
        elif self._before_lookups:
            self.note(*self._before_lookups)
            self._before_lookups = None

    def note_solution(self, solution: Solution) -> None:
        self.note(self._progress, headline(solution))

    def note(self, progress: float, words: str) -> None:
        self._progress, self._words = progress, words
        self._draw()

    def _draw(self) -> None:
        bar = "#" * int(_BAR_WIDTH * self._progress)
        line = f"[{bar:{_BAR_WIDTH}}] {self._progress:4.0%}  {self._words}"
        line = line.ljust(len(self._drawn))[: shutil.get_terminal_size().columns - len("^C ")]
        if line != self._drawn and self._stream.isatty():
            self._drawn = line
            self._write(line)

    def _write(self, text: str) -> None:
        print("\r" + text, end="", file=self._stream, flush=True)


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C has been pressed. A second press interrupts as usual."""
    pressed = threading.Event()

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


def show(text: str) -> None:
    """Prints to an output that may lack some characters, or be closed early, as by `head`."""
    encoding = sys.stdout.encoding
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
