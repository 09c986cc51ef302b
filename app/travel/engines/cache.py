"""Recent tables, kept in files so that all the solver processes of a host share them."""

import hashlib
import logging
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
"""Each is longitude + latitude * 1j, which lets NumPy sort and compare a place as one value."""

MAX_AGE = 12 * 3600.0
MAX_TABLES = 256
MAX_BYTES = 1 << 30

_UNREADABLE = (OSError, ValueError, EOFError)  # another process may evict a file at any moment

logger = logging.getLogger(__name__)


class CachedTable(NamedTuple):
    points: Points  # sorted
    cells: NDArray[np.float64]  # durations and distances: shape (2, points, points)
    fetched_at: float  # of the oldest cell


@dataclass(frozen=True, slots=True)
class TableCache:
    """Only ever saves requests: a folder that cannot be read or written is no error."""

    folder: Path
    not_before: float  # older tables are ignored, so a restart forgets an outdated map

    def closest(self, key: str, points: Points) -> CachedTable | None:
        """The table that holds the most of these points."""
        shared = {}
        for path, status in self._files(f"{_digest(key)}-*.table"):
            if status.st_mtime >= max(self.not_before, time.time() - MAX_AGE):
                with suppress(*_UNREADABLE):
                    shared[path] = np.isin(np.load(path), points, assume_unique=True).sum()
        # What is built on a table inherits its age, which a shared depot alone is not worth.
        if max(shared.values(), default=0) > len(points) / 10:
            path = max(shared, key=shared.__getitem__)
            with suppress(*_UNREADABLE), path.open("rb") as file:
                return CachedTable(np.load(file), np.load(file), os.fstat(file.fileno()).st_mtime)
        return None

    def store(self, key: str, table: CachedTable) -> None:
        draft = self.folder / f"{_digest(key)}-{uuid.uuid4().hex}.draft"
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with draft.open("wb") as file:
                np.save(file, table.points)
                np.save(file, table.cells)
            os.utime(draft, (table.fetched_at, table.fetched_at))
            draft.replace(draft.with_suffix(".table"))
            self._evict()
        except OSError as error:
            logger.warning("cannot cache the router's table: %s", error)
            with suppress(OSError):
                draft.unlink()

    def _evict(self) -> None:
        newest_first = sorted(self._files("*"), key=lambda file: -file[1].st_ctime)
        size = 0
        for count, (path, status) in enumerate(newest_first, start=1):
            size += status.st_size
            if count > MAX_TABLES or size > MAX_BYTES or status.st_mtime < time.time() - MAX_AGE:
                path.unlink(missing_ok=True)

    def _files(self, pattern: str) -> Iterator[tuple[Path, os.stat_result]]:
        for path in self.folder.glob(pattern):
            with suppress(OSError):
                yield path, path.stat()


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()[:16]
