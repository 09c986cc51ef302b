"""The travelling salesman with pickups and deliveries: a count, the depot, then paired nodes."""

import numpy as np

from app.formats.text.rows import Json, Row
from app.formats.text.sizes import check_matrix
from app.schema.limits import Limits

_PICKUP, _DELIVERY = 0, 1
_END = [-999]


def read_pdtsp(header: Row, rows: list[Row], limits: Limits) -> Json:
    """Travel is the straight line, rounded to a whole number."""
    [count] = header.expect("nodes")
    rows = rows[:-1] if rows[-1].numbers == _END else rows
    if len(rows) != count:
        raise header.fault(f"Expected {count} nodes, but {len(rows)} follow.")
    # Partners count rows from 1: many published files have wrong or repeated ids.
    rows = [Row(row.line, [node, *row.numbers[1:]]) for node, row in enumerate(rows, start=1)]
    depot, _, _ = rows[0].expect("id x y")
    pairs = _pairs(rows[1:])
    check_matrix(len(rows), len(pairs), limits)
    locations = {
        node: {"index": node - 1, "x": x, "y": y} for node, x, y, *_ in (r.numbers for r in rows)
    }
    points = np.array([complex(*row.numbers[1:3]) for row in rows])
    lengths = np.floor(np.abs(points[:, None] - points) + 0.5).tolist()
    return {
        "vehicles": [{"id": 1, "start": locations[depot], "end": locations[depot]}],
        "orders": [
            {
                "id": pickup,
                "pickup": {"location": locations[pickup]},
                "delivery": {"location": locations[delivery]},
            }
            for pickup, delivery in pairs
        ],
        "matrix": {"durations": lengths, "distances": lengths},
    }


def _pairs(rows: list[Row]) -> list[tuple[float, float]]:
    links = {row.numbers[0]: row.expect("id x y kind partner")[3:] for row in rows}
    for row in rows:
        node, _, _, kind, partner = row.numbers
        if kind not in (_PICKUP, _DELIVERY):
            raise row.fault(f"The kind is 0 for a pickup or 1 for a delivery, not {kind}.")
        if links.get(partner) != [1 - kind, node]:
            raise row.fault(f"Node {node} names {partner} as its partner, but they are no pair.")
    return [(node, partner) for node, (kind, partner) in links.items() if kind == _PICKUP]
