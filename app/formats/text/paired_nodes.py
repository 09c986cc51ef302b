"""Li and Lim's rows, which the city files have too: a depot, then nodes that name a partner."""

from collections.abc import Callable

from app.formats.text.rows import Json, Row

VEHICLE_COST = 10_000  # both sets rank plans by vehicles first, then by travel

_COLUMNS = "id x y demand early late service pickup delivery"


def read_paired_nodes(
    rows: list[Row], vehicles: int, capacity: float, locate: Callable[[Row], Json]
) -> Json:
    def stop(row: Row) -> Json:
        node, _, _, _, opens, closes, service, _, _ = row.numbers
        return {
            "location": locate(row),
            "time_windows": [[opens, closes]],
            "service": service,
            "meta": {"node": node},
        }

    shift = rows[0].expect(_COLUMNS)[4:6]
    orders = [
        {
            "id": pickup.numbers[0],
            "amount": pickup.numbers[3],
            "pickup": stop(pickup),
            "delivery": stop(delivery),
        }
        for pickup, delivery in _pairs(rows[1:])
    ]
    depot = locate(rows[0])
    vehicle = {"start": depot, "end": depot, "capacity": capacity, "shift": shift}
    fleet = range(1, min(vehicles, len(rows)) + 1)  # more vehicles than nodes are of no use
    return {
        "vehicles": [{"id": number, **vehicle, "fixed_cost": VEHICLE_COST} for number in fleet],
        "orders": orders,
    }


def _pairs(rows: list[Row]) -> list[tuple[Row, Row]]:
    """A pickup's last two columns are `0 delivery`, and a delivery's are `pickup 0`."""
    links = {row.numbers[0]: row.expect(_COLUMNS)[-2:] for row in rows}
    nodes: dict[float, Row] = {}
    for row in rows:
        if (first := nodes.setdefault(row.numbers[0], row)) is not row:
            raise row.fault(f"Node {row.numbers[0]} is on line {first.line} already.")
    for node, (pickup, delivery) in links.items():
        partner = pickup or delivery
        if links.get(partner) != ([0, node] if pickup else [node, 0]):
            raise nodes[node].fault(
                f"Node {node} names {partner} as its partner, but they are no pair."
            )
    return [(nodes[node], nodes[links[node][1]]) for node in links if not links[node][0]]
