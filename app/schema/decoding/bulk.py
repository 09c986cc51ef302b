"""Three bytes of `[],` parse to twenty times as much, so a text is counted before it is parsed."""

import re

import numpy as np

from app.schema.faults import InvalidProblem
from app.schema.limits import Limits

_PIECE_BYTES = 2**18  # stays in the processor's cache
_MAX_WIDE_BYTES = 2**26  # one emoji makes a whole string take four times the memory
_ESCAPED_WIDE = re.compile(rb"\\u(?!00)")
_THINGS = ("objects and lists", "keys", "values")


def check_bulk(text: bytes, limits: Limits) -> None:
    """Marks within strings count too, which the limits leave room for."""
    # Lower limits than the usual are no reason to refuse a `meta` or a small matrix.
    allowed = dict(zip(_THINGS, map(max, _allowed(limits), _allowed(Limits())), strict=True))
    if len(text) <= min(allowed.values()):
        return
    codes = np.frombuffer(text, np.uint8)
    if len(text) > _MAX_WIDE_BYTES and (codes.max() >= 0xC4 or _ESCAPED_WIDE.search(text)):
        raise InvalidProblem.at(
            (),
            f"A body with characters beyond Latin-1 may have {_MAX_WIDE_BYTES} bytes, "
            "not counting matrices of numbers.",
        )
    found = np.zeros(len(allowed), np.int64)
    for start in range(0, len(codes), _PIECE_BYTES):
        piece = codes[start : start + _PIECE_BYTES]
        # A key's colon follows a quote or white space, unlike a timestamp's.
        colons = (piece[1:] == ord(":")) & (piece[:-1] <= ord('"'))
        openings = (piece == ord("[")) | (piece == ord("{"))
        found += [np.count_nonzero(marks) for marks in (openings, colons, piece == ord(","))]
        for (things, most), count in zip(allowed.items(), found, strict=True):
            if count > most:
                raise InvalidProblem.at(
                    (),
                    f"The body has more than {most} {things}, not counting matrices of numbers. "
                    f"The limits are {limits.max_orders} orders, {limits.max_vehicles} vehicles "
                    f"and {limits.max_edges} edges, with their time windows and a modest `meta` "
                    "of shallow nesting.",
                )


def _allowed(limits: Limits) -> tuple[int, int, int]:
    room, edges = limits.room, limits.max_edges
    return room(400, 50) + edges, room(100, 100) + 5 * edges, room(1100, 150) + 5 * edges
