"""Holds a search's latest news until the database has it, so that an outage costs nothing."""

import time
from contextlib import suppress
from dataclasses import replace
from math import inf

from app.jobs.attempt import Attempt
from app.jobs.database import DatabaseUnavailableError
from app.pool.tasks import Found
from app.schema.job import Lookups

CANCEL_CHECK_INTERVAL = 0.1
PROGRESS_INTERVAL = 0.5
QUIET_START = 0.02  # seconds; a search that ends this soon is written only once


class Publisher:
    def __init__(self, attempt: Attempt) -> None:
        self.found: Found | None = None
        self._attempt = attempt
        self._progress = attempt.progress
        self._lookups: Lookups | None = None
        self._began = self._published_at = time.monotonic()
        self._due_at = self._began + CANCEL_CHECK_INTERVAL
        self._first_news_at: float | None = None

    @property
    def time_spent(self) -> float:
        """Searching. A wait for the geocoder or the router must not use up the next attempt's."""
        now = time.monotonic()
        return self._attempt.time_spent + now - (self._first_news_at or now)

    def take(self, news: Found | Lookups | float) -> None:
        if isinstance(news, Lookups):
            self._lookups = news
            if news.done == news.total or news.error:  # the job may end before the next is due
                self._due_at = self._published_at = -inf
            return
        self._first_news_at = self._first_news_at or time.monotonic()
        if isinstance(news, Found):
            is_better = news.is_better or (self.found is not None and self.found.is_better)
            self.found = replace(news, is_better=is_better)
            self._due_at = self._began + QUIET_START
        else:
            self._progress = min(1.0, max(self._progress, news))

    def keep_up(self) -> bool:
        """Write and read whatever is due. Whether the job is still wanted."""
        now = time.monotonic()
        if now >= self._due_at:
            self._due_at = now + CANCEL_CHECK_INTERVAL
            with suppress(DatabaseUnavailableError):
                if self.found or now >= self._published_at + PROGRESS_INTERVAL:
                    return self.flush()
                return self._attempt.is_wanted()
        return True

    def flush(self) -> bool:
        """Write now. Whether the job is still wanted."""
        self._attempt.publish(
            self.found, progress=self._progress, time_spent=self.time_spent, lookups=self._lookups
        )
        self.found = None
        self._published_at = time.monotonic()
        return self._attempt.is_wanted()
