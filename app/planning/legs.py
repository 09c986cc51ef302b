"""Looking up travel in a model's matrices."""

from app.solver import Legs, Model, Order, Stop, StopRef


def leg(model: Model, legs: Legs, origin: int | None, target: int | None) -> float:
    """Zero where either end is open, and infinite where there is no road."""
    if origin is None or target is None:
        return 0.0
    return float(model.matrices[legs.matrix][origin, target]) * legs.factor


def stops_of(order: Order) -> list[Stop]:
    return [stop for stop in (order.pickup, order.delivery) if stop is not None]


def stop_at(model: Model, ref: StopRef) -> Stop:
    return stops_of(model.orders[ref.order])[0 if ref.type == "pickup" else -1]
