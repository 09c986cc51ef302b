"""Li and Lim's fleet files: `vehicles capacity speed`, then the depot and paired nodes."""

from app.formats.text.paired_nodes import read_paired_nodes
from app.formats.text.rows import Json, Row, point_of


def read_li_lim(header: Row, rows: list[Row]) -> Json:
    """Travel time equals distance. The speed is not used: some files give it as 0."""
    _, capacity, _ = header.expect("vehicles capacity speed")
    return read_paired_nodes(rows, header.count_of("vehicles"), capacity, point_of)
