"""A VRPLIB file as a request: each customer is an order that is delivered from the depot."""

from app.formats.text.keywords import Document
from app.formats.text.rows import Json
from app.formats.text.sizes import check_count
from app.formats.text.vrplib import fleet, travel
from app.schema.limits import Limits

_TYPES = ["CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW", "PCVRPTW", "HFVRP", "TSP", "ATSP"]
_DESCRIPTIVE = ["NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"]
_NODES = [
    "DIMENSION",
    "DEPOT_SECTION",
    "DEMAND_SECTION",
    "TIME_WINDOW_SECTION",
    "PRIZE_SECTION",
    "SERVICE_TIME",
    "SERVICE_TIME_SECTION",
]
_INEXPRESSIBLE = {
    "RELEASE_TIME_SECTION": "release times",
    "VEHICLES_RELOAD_DEPOT_SECTION": "reloads",
    "VEHICLES_MAX_RELOADS": "reloads",
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION": "groups of alternative customers",
}
_END_OF_DEPOTS = -1


def read_vrplib(document: Document, limits: Limits) -> Json:
    for keyword, rule in _INEXPRESSIBLE.items():
        if keyword in document:
            raise document.fault(keyword, f"{keyword} is not supported: a problem has no {rule}.")
    document.refuse_others(["TYPE", *_DESCRIPTIVE, *_NODES, *travel.KEYWORDS, *fleet.KEYWORDS])
    kind = document.choice("TYPE", _TYPES) if "TYPE" in document else "CVRP"
    size = document.count("DIMENSION", "nodes")
    check_count("orders", size - 1, limits.max_orders)

    depot = _depot(document, size)
    demands = _by_node(document, "DEMAND", size, depot, required=not kind.endswith("TSP"))
    services = _by_node(document, "SERVICE_TIME", size, depot)
    prizes = _by_node(document, "PRIZE", size, depot) if "PRIZE_SECTION" in document else None
    has_windows = kind.endswith("TW") or "TIME_WINDOW_SECTION" in document
    windows = document.table("TIME_WINDOW_SECTION", "early late", size) if has_windows else []
    locations, matrix = travel.read_travel(document, kind, size, limits)

    def order(node: int) -> Json:
        stop: Json = {"location": locations[node]}
        if windows:
            stop["time_windows"] = [windows[node].numbers]
        if services[node]:
            stop["service"] = services[node]
        optional = {"penalty": prizes[node]} if prizes else {}
        return {"id": node + 1, "amount": demands[node], "delivery": stop} | optional

    orders = [order(node) for node in range(size) if node != depot]
    base: Json = {"start": locations[depot], "end": locations[depot]}
    if windows:
        base["shift"] = windows[depot].numbers
    vehicles = fleet.read_fleet(document, kind, [order["amount"] for order in orders], limits)
    return {"vehicles": [vehicle | base for vehicle in vehicles], "orders": orders} | matrix


def _depot(document: Document, size: int) -> int:
    """Counted from 0."""
    if "DEPOT_SECTION" not in document:
        return 0
    nodes = [node for row in document.rows("DEPOT_SECTION") for node in row.numbers]
    depots = nodes[:-1] if nodes[-1:] == [_END_OF_DEPOTS] else nodes
    if len(depots) != 1:
        raise document.fault("DEPOT_SECTION", f"Expected one depot, not {len(depots)}.")
    if depots[0] not in range(1, size + 1):
        raise document.fault("DEPOT_SECTION", f"The depot, {depots[0]}, is no node of the file.")
    return int(depots[0]) - 1


def _by_node(
    document: Document, keyword: str, size: int, depot: int, required: bool = False
) -> list[float]:
    """A figure that customers have, and the depot has not."""
    if required or f"{keyword}_SECTION" in document:
        rows = document.column(keyword, size)
        if rows[depot].numbers != [0]:
            raise rows[depot].fault(f"The depot's {keyword} must be 0.")
        return [row.numbers[0] for row in rows]
    return [document.number(keyword) if keyword in document else 0] * size
