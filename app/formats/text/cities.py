"""Sartori and Buriol's city files: keywords, paired NODES, and EDGES as a matrix of minutes."""

from app.formats.text.keywords import Document
from app.formats.text.paired_nodes import read_paired_nodes
from app.formats.text.rows import Json, Row, matrix_of
from app.formats.text.sizes import check_matrix
from app.schema.limits import Limits

# These say how the file was generated. The nodes' windows hold the last two.
_DESCRIPTIVE = ["NAME", "LOCATION", "COMMENT", "DISTRIBUTION", "DEPOT", "ROUTE-TIME", "TIME-WINDOW"]


def is_city(document: Document) -> bool:
    return "NODES" in document or "SIZE" in document


def read_city(document: Document, limits: Limits) -> Json:
    document.refuse_others([*_DESCRIPTIVE, "TYPE", "SIZE", "CAPACITY", "NODES", "EDGES"])
    if "TYPE" in document:
        document.choice("TYPE", ["PDPTW"])
    size = document.count("SIZE", "nodes")
    check_matrix(size, size // 2, limits)
    nodes = document.rows("NODES", size)
    for index, row in enumerate(nodes):
        if row.numbers[0] != index:
            raise row.fault(f"Expected node {index}, as in EDGES, not {row.numbers[0]}.")
    vehicles = min(max(size // 2, 1), limits.max_vehicles)  # the set's fleets are unlimited
    request = read_paired_nodes(nodes, vehicles, document.number("CAPACITY"), _locate)
    return request | {"matrix": {"durations": matrix_of(document.rows("EDGES", size))}}


def _locate(row: Row) -> Json:
    index, lat, lon, *_ = row.numbers
    return {"index": index, "lat": lat, "lon": lon}
