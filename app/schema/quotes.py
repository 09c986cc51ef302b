"""A request for when a new order could be served, and its answer."""

from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from app.schema.faults import Path
from app.schema.limits import MAX_SLOTS
from app.schema.live import Live
from app.schema.orders import Order
from app.schema.problem import Problem
from app.schema.solution import Output, Reason, Tour
from app.schema.values import Id, Input, Omitted
from app.schema.windows import Window


def _id_of(order: object) -> object:
    """A whole order is read as the last of `orders`, and any fault of its id is named there."""
    if not isinstance(order, dict):
        return order
    return order.get("id")


class Enquiry(Input):
    order: Annotated[Id, BeforeValidator(_id_of, json_schema_input_type=Order | Id)]
    """The new order, or the id of one of `orders` that is in no tour."""
    slots: list[Window] | None = Field(
        default=None, min_length=1, max_length=MAX_SLOTS, fail_fast=True
    )
    """Each in turn is the window of the order's last stop. Absent: its own windows."""


class QuoteRequest(Problem):
    """A live day, and an order that might be added to it."""

    example: ClassVar[dict[str, Any]] = {
        "vehicles": Problem.example["vehicles"],
        "orders": [],
        "live": {"now": 0, "tours": []},
        "quote": {"order": Problem.example["orders"][0], "slots": [[0, 60], [60, 120]]},
    }

    live: Live
    quote: Enquiry

    def windows(self) -> Iterator[tuple[Path, Window]]:
        yield from super().windows()
        for number, slot in enumerate(self.quote.slots or ()):
            yield ("quote", "slots", number), slot


class Quote(Output):
    slot: list[float | datetime | None] | None
    """`[from, to]`, or null if the request had no slots."""
    vehicle: str | int | None
    """Null if the order cannot be taken in this slot."""
    extra_cost: Omitted[float] = None
    tour: Omitted[Tour] = None
    """The vehicle's whole day with the order. In `live.tours`, it books the order."""
    reason: Omitted[Reason] = None
    detail: Omitted[str] = None


class Quotes(Output):
    quotes: list[Quote]
    """One for each slot, in their sequence."""
    warnings: Omitted[list[str]] = None
    """If addresses were looked up: one for each doubtful match."""
