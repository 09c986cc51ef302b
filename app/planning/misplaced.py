"""The rules that the search never breaks, but given tours may: precedence and eligibility."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from app.planning.translation import Translation
from app.solver import StopRef, Tours


class Misplaced(NamedTuple):
    stop: StopRef
    kind: Literal["precedence", "eligibility"]
    description: str


def find_misplaced(translation: Translation, tours: Tours) -> Iterator[Misplaced]:
    model = translation.model
    listed = {stop for tour in tours for stop in tour}
    for number, (vehicle, tour) in enumerate(zip(model.vehicles, tours, strict=True)):
        picked_up = set()
        for stop in tour:
            order = model.orders[stop.order]
            if order.vehicles is not None and number not in order.vehicles:
                yield Misplaced(stop, "eligibility", "orders on a vehicle that may not serve them")
            if stop.type == "pickup":
                picked_up.add(stop.order)
                if order.delivery and StopRef(stop.order, "delivery") not in listed:
                    yield Misplaced(stop, "precedence", "pickups without their delivery")
            elif order.pickup and stop.order not in picked_up:
                yield Misplaced(stop, "precedence", "deliveries that do not follow their pickup")
        for stop, locked in zip(tour, vehicle.locked, strict=False):
            if stop != locked:
                yield Misplaced(stop, "precedence", "stops ahead of locked ones")
                break
