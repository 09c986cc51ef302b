"""Cordeau's dial-a-ride files: the fleet and its limits, the depot, pickups, then deliveries."""

from app.formats.text.rows import Json, Row, amount_of_pair, point_of

_COLUMNS = "id x y service demand early late"


def read_dial_a_ride(header: Row, rows: list[Row]) -> Json:
    """A last row may give the depot again, with the time by which tours end."""
    *_, duration, capacity, ride = header.expect("vehicles stops duration capacity ride_time")
    for node, row in enumerate(rows):
        if row.expect(_COLUMNS)[0] != node:
            raise row.fault(f"Expected node {node}, not {row.numbers[0]}.")
    count, has_end = divmod(len(rows) - 1, 2)
    stated = header.count_of("stops", column=1)
    if stated not in (2 * count, count):  # some copies count the orders
        raise header.fault(f"Expected {stated} stops, but {len(rows) - 1} rows follow the depot.")
    start, end = rows[0], rows[-1 if has_end else 0]
    for depot in (start, end):
        if any(depot.numbers[3:5]):
            raise depot.fault("Expected the depot, which has no service time and no demand.")
    vehicle = {
        "start": point_of(start),
        "end": point_of(end),
        "capacity": capacity,
        "shift": [start.numbers[-2], end.numbers[-1]],
        "max_duration": duration,
    }
    fleet = range(1, min(header.count_of("vehicles"), count) + 1)
    return {
        "vehicles": [{"id": number, **vehicle} for number in fleet],
        "orders": [
            {
                "id": pickup.numbers[0],
                "amount": amount_of_pair(pickup, delivery, _COLUMNS),
                "max_ride_time": ride,
                "pickup": _stop(pickup),
                "delivery": _stop(delivery),
            }
            for pickup, delivery in zip(rows[1 : 1 + count], rows[1 + count :], strict=False)
        ],
    }


def _stop(row: Row) -> Json:
    node, _, _, service, _, *window = row.numbers
    return {
        "location": point_of(row),
        "time_windows": [window],
        "service": service,
        "meta": {"node": node},
    }
