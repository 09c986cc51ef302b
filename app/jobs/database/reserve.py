"""Disk space that is held back, because SQLite needs some even to delete."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

SIZE = 8 * 2**20  # twice what the write-ahead log holds between two checkpoints


class Reserve:
    def __init__(self, path: Path) -> None:
        self._path = path

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._path.parent).free

    def refill(self) -> None:
        """As far as leaves the database as much room again."""
        with suppress(OSError), self._path.open("ab", buffering=0) as file:
            if (held := file.tell()) < SIZE:
                missing = min(SIZE, (held + self.free_bytes()) // 2) - held
                file.write(os.urandom(max(0, missing)))  # a file system may compress zeros away

    def release(self) -> None:
        self._path.unlink(missing_ok=True)
