"""Runs a piece of work in a process of its own, within a limit on memory and on time."""

import os
import pickle
import signal
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar

import psutil

T = TypeVar("T")


class ExhaustedError(Exception):
    """The work needed more than it was given."""


def confined(work: Callable[[], T], memory: int, seconds: int) -> T:
    """Returns or raises what `work` does. `memory` is bytes beyond what the caller has."""
    if not hasattr(os, "fork"):
        return work()
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        os.close(reader)
        _be_child(work, memory, seconds, writer)
    os.close(writer)
    try:
        with os.fdopen(reader, "rb") as pipe:
            has_failed, outcome = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        raise ExhaustedError from None
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    if has_failed:
        raise outcome
    result: T = outcome
    return result


def _be_child(work: Callable[[], object], memory: int, seconds: int, writer: int) -> NoReturn:
    import resource  # Windows has none

    try:
        # Rust answers a refused allocation by aborting, with a message and a core file.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        for kind, most in (
            (resource.RLIMIT_AS, psutil.Process().memory_info().vms + memory),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError):  # it is lower already, or the system has none
                resource.setrlimit(kind, (most, most))
        try:
            outcome = False, work()
        except MemoryError:
            outcome = True, ExhaustedError()
        except Exception as error:
            error.add_note(f"In the confined process:\n{traceback.format_exc()}")
            outcome = True, error
        with os.fdopen(writer, "wb") as pipe:
            pickle.dump(outcome, pipe)
    finally:
        os._exit(0)
