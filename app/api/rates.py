"""How many requests each API key may make of this host."""

import math
import time

import limits
from fastapi import HTTPException


class RateLimit:
    def __init__(self, rate: str) -> None:
        self._limit = limits.parse(rate)
        self._windows = limits.strategies.MovingWindowRateLimiter(limits.storage.MemoryStorage())

    def count(self, owner: str) -> None:
        """Raises a 429 past the limit. A request that is refused does not count."""
        if not self._windows.hit(self._limit, owner):
            pause = self._windows.get_window_stats(self._limit, owner).reset_time - time.time()
            raise HTTPException(
                429,
                f"Requests are limited to {self._limit} (TOURWRIGHT_RATE_LIMIT).",
                {"Retry-After": str(max(1, math.ceil(pause)))},
            )
