"""A VRPLIB file as a request: each customer is an order that is delivered from the depot."""

from app.formats.text.keywords import Document
from app.formats.text.rows import Json
from app.formats.text.sizes import check_count
from app.formats.text.vrplib import fleet, groups, travel
from app.schema.limits import Limits

_TYPES = [
    "CVRP",
    "ACVRP",
    "DCVRP",
    "VRPTW",
    "CVRPTW",
    "PCVRPTW",
    "MTVRPTWR",
    "HFVRP",
    "GVRP",
    "TSP",
    "ATSP",
]
_DESCRIPTIVE = ["NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"]
_NODES = [
    "DIMENSION",
    "DEPOT_SECTION",
    "DEMAND_SECTION",
    "TIME_WINDOW_SECTION",
    "PRIZE_SECTION",
    "RELEASE_TIME_SECTION",
    "SERVICE_TIME",
    "SERVICE_TIME_SECTION",
]
_END_OF_DEPOTS = -1


def read_vrplib(document: Document, limits: Limits) -> Json:
    keywords = [*_DESCRIPTIVE, *_NODES, *travel.KEYWORDS, *fleet.KEYWORDS, groups.SECTION]
    document.refuse_others(["TYPE", *keywords])
    kind = document.choice("TYPE", _TYPES) if "TYPE" in document else "CVRP"
    size = document.count("DIMENSION", "nodes")
    check_count("orders", size - 1, limits.max_orders)

    depot = _depot(document, size)
    demands = _by_node(document, "DEMAND", size, depot, required=not kind.endswith("TSP"))
    services = _by_node(document, "SERVICE_TIME", size, depot)
    prizes = _by_node(document, "PRIZE", size, depot) if "PRIZE_SECTION" in document else None
    releases = _by_node(document, "RELEASE_TIME", size, depot, required=kind == "MTVRPTWR")
    has_windows = "TW" in kind or "TIME_WINDOW_SECTION" in document
    windows = document.table("TIME_WINDOW_SECTION", "early late", size) if has_windows else []
    relations = groups.read_groups(document, kind, size, depot)
    locations, legs = travel.read_travel(document, kind, size, limits)

    def order(node: int) -> Json:
        stop: Json = {"location": locations[node]}
        if windows:
            stop["time_windows"] = [windows[node].numbers]
        if services[node]:
            stop["service"] = services[node]
        optional = {"penalty": prizes[node]} if prizes else {}
        if releases[node]:
            optional["available_from"] = releases[node]
        return {"id": node + 1, "amount": demands[node], "delivery": stop} | optional

    orders = [order(node) for node in range(size) if node != depot]
    amounts = [order["amount"] for order in orders]
    vehicles = fleet.read_fleet(document, kind, amounts, depot, limits)
    for vehicle in vehicles:
        vehicle.update(start=locations[depot], end=locations[depot])
        if windows:
            vehicle["shift"] = windows[depot].numbers
        if vehicle.pop("may_reload", False):
            vehicle["reloads"] = [{"location": locations[depot]}]
        else:
            vehicle.pop("max_reloads", None)
    return {"vehicles": vehicles, "orders": orders} | relations | legs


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
