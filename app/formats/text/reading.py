"""Tells the text formats apart."""

from collections.abc import Callable
from functools import partial

from app.formats.text.cities import is_city, read_city
from app.formats.text.dial_a_ride import read_dial_a_ride
from app.formats.text.hosny import read_hosny
from app.formats.text.keywords import Document, has_keywords
from app.formats.text.li_lim import read_li_lim
from app.formats.text.pdtsp import read_pdtsp
from app.formats.text.rows import Json, Row, read_lines
from app.formats.text.tsptw import read_tsptw
from app.formats.text.vrplib.reading import read_vrplib
from app.schema.faults import InvalidProblem
from app.schema.limits import Limits


def read_text(text: str, limits: Limits) -> Json:
    lines = read_lines(text)
    if not has_keywords(lines):
        return _read_numbers([line.row() for line in lines], limits)
    document = Document(lines)
    return (read_city if is_city(document) else read_vrplib)(document, limits)


def _read_numbers(rows: list[Row], limits: Limits) -> Json:
    if len(rows) < 2:
        raise InvalidProblem.at((), "The file holds no problem.")
    header, *body = rows
    # By how many numbers the first two rows have.
    readers: dict[tuple[int, int], Callable[[Row, list[Row]], Json]] = {
        (1, 3): partial(read_pdtsp, limits=limits),
        (1, 6): read_hosny,
        (3, 9): read_li_lim,
        (5, 7): read_dial_a_ride,
    }
    reader = readers.get((len(header.numbers), len(body[0].numbers)))
    # A matrix of 3 or 6 nodes begins like another format, but only it ends in `early late`.
    if header.numbers == [len(body[0].numbers)] and (not reader or len(body[-1].numbers) == 2):
        reader = read_tsptw
    if reader is None:
        raise header.fault(
            "This is not the beginning of a known format: JSON, VRPLIB, Sartori and Buriol, "
            "Li and Lim, dial-a-ride, Hosny, TSPTW, PDTSP."
        )
    return reader(header, body)
