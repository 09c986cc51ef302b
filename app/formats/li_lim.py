"""Li and Lim's fleet files: `vehicles capacity speed`, then the depot and paired nodes."""

from app.formats.rows import Json, Row

VEHICLE_COST = 10_000  # the set ranks plans by vehicles first, then by distance

_COLUMNS = "id x y demand early late service pickup delivery"


def read_li_lim(header: Row, rows: list[Row]) -> Json:
    """Travel time equals distance. The speed is not used: some files give it as 0."""
    vehicles, capacity, _ = header.expect("vehicles capacity speed")
    if not isinstance(vehicles, int) or vehicles < 1:
        raise header.fault(f"Expected a number of vehicles, not {vehicles}.")
    _, x, y, _, opens, closes, *_ = rows[0].expect(_COLUMNS)
    orders = [
        {
            "id": pickup.numbers[0],
            "amount": pickup.numbers[3],
            "pickup": _stop(pickup),
            "delivery": _stop(delivery),
        }
        for pickup, delivery in _pairs(rows[1:])
    ]
    depot = {"x": x, "y": y}
    vehicle = {"start": depot, "end": depot, "capacity": capacity, "shift": [opens, closes]}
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


def _stop(row: Row) -> Json:
    node, x, y, _, opens, closes, service, _, _ = row.numbers
    return {
        "location": {"x": x, "y": y},
        "time_windows": [[opens, closes]],
        "service": service,
        "meta": {"node": node},
    }
