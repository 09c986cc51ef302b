"""What the caller, not the request, decides about a search."""

from collections.abc import Callable
from dataclasses import dataclass

from app.geocoding.geocoder import Geocoder
from app.schema.job import Lookups
from app.travel.tables import Router


@dataclass(frozen=True, slots=True)
class Context:
    max_threads: int = 1
    time_ceiling: float = 3600.0  # bounds a search that has no `time_limit`
    time_spent: float = 0.0  # on this problem already; counts against its limit
    router: Router | None = None  # None: great circles
    geocoder: Geocoder | None = None  # None: an address without coordinates is refused
    on_lookups: Callable[[Lookups], None] = lambda _: None


DEFAULT_CONTEXT = Context()
