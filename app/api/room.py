"""A bound on the memory that all bodies in flight take together."""

import asyncio
import gc
from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import HTTPException

from app.api.errors import RETRY_AFTER

FREE_BYTES = 2**18  # of each body, so that an ordinary request never waits behind large ones
_LARGE_BYTES = 2**24


class Room:
    """Is claimed as bytes arrive, so that announcing a large body blocks nobody.

    When it is full, one claim at a time may overdraw it. Else all could wait, each half read.
    """

    def __init__(self, size: int, patience: float) -> None:
        self._left = size
        self._patience = patience
        self._overdrawn_by: Claim | None = None
        self._freed = asyncio.Event()

    @contextmanager
    def claim(self) -> Iterator["Claim"]:
        claim = Claim(self)
        try:
            yield claim
        finally:
            self._left += claim.taken
            if self._overdrawn_by is claim:
                self._overdrawn_by = None
            self._freed.set()
            if claim.taken > _LARGE_BYTES:  # an error's traceback keeps the body in a cycle
                asyncio.get_running_loop().call_soon(gc.collect)

    async def take(self, claim: "Claim", size: int) -> None:
        try:
            async with asyncio.timeout(self._patience):
                while size > self._left and self._overdrawn_by not in (None, claim):
                    self._freed.clear()
                    await self._freed.wait()
        except TimeoutError:
            raise HTTPException(429, "Too many large bodies are in flight.", RETRY_AFTER) from None
        if size > self._left:
            self._overdrawn_by = claim
        self._left -= size
        claim.taken += size


class Claim:
    def __init__(self, room: Room) -> None:
        self._room = room
        self._size = 0
        self.taken = 0

    async def grow(self, size: int) -> None:
        """Waits for room, or raises a 429."""
        self._size += size
        if self._size > FREE_BYTES:
            await self._room.take(self, self._size - FREE_BYTES - self.taken)
