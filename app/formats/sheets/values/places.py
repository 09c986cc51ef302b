"""A row's place, from its coordinates, its address or the parts of one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.headers.keys import plain
from app.formats.sheets.tables.table import Field, Table
from app.formats.sheets.values.numbers import normal
from app.planning.strays import SWAPPED, find_strays
from app.schema.faults import quote
from app.schema.limits import MAX_ADDRESS
from app.schema.values import composed

Place = dict[str, Any]

_DECIMAL = r"\d{1,3}(?:[.,]\d+)?"
_PLAIN = re.compile(r"[+-]?\d{1,3}(?:[.,]\d+)?(?:[eE][+-]?\d\d?)?", re.ASCII)
_ANGLE = re.compile(
    rf"([NSEW+-]?) ?({_DECIMAL}) ?(?:[°o] ?(?:({_DECIMAL}) ?['\u2032] ?"
    rf"(?:({_DECIMAL}) ?(?:\"|''|\u2032\u2032))?)?)? ?([NSEW]?)"
)
_SIDES = {"lat": "NS", "lon": "EW"}
_PAIR = re.compile(r"\(?([+-]?\d{1,3}\.\d+) ?[,; ] ?([+-]?\d{1,3}\.\d+)\)?")
_WORD = re.compile(r"[^\W_]")
_PARTS = ("address", "house_number", "postcode", "city", "state", "country")


@dataclass(frozen=True, slots=True)
class Places:
    """Those of one group of columns."""

    table: Table
    field: Field | None  # to name in a message
    rows: list[Place | None]


def read_places(table: Table, prefix: str) -> Places:
    lat, lon, pair = (table.field(prefix + key) for key in ("lat", "lon", "coordinates"))
    if bool(lat) != bool(lon):
        lacking = prefix + ("lon" if lat else "lat")
        table.fault(None, lat or lon, f"No column is its `{lacking}`. Map one to that.", "map")
        table.faulty.update(range(len(table.numbers)))
        lat = lon = None
    if not (lat or pair or table.field(f"{prefix}address") or table.field(f"{prefix}postcode")):
        return Places(table, None, [None] * len(table.numbers))
    columns = zip(
        table.read(lat, partial(_read_angle, "lat")),
        table.read(lon, partial(_read_angle, "lon")),
        table.read(pair, _read_pair),
        _addresses(table, prefix),
        strict=True,
    )
    field = lat or pair or table.field(f"{prefix}address")
    rows: list[Place | None] = []
    for index, (north, east, both, address) in enumerate(columns):
        if address and address[-1] in "0123456789)" and (written := _PAIR.fullmatch(address)):
            both, address = both or (float(written[1]), float(written[2])), None
        if north is None and east is None and both:
            north, east = both
        if address and not (len(address) <= MAX_ADDRESS and _WORD.search(address)):
            words = (
                f"Expected an address of at most {MAX_ADDRESS} characters, not {quote(address)}."
            )
            table.fault(index, table.field(f"{prefix}address"), words)
        place: Place = {"address": address} if address else {}
        if north is not None and east is not None:
            if cause := _impossible(north, east):
                table.fault(index, field if abs(east) <= 180 else lon or field, cause)
            else:
                place = {"lat": north, "lon": east} | place
        elif (north is not None or east is not None) and index not in table.faulty:
            table.fault(index, lat if north is None else lon, "It is empty, and its twin is not.")
        rows.append(place or None)
    return Places(table, field, rows)


def check_strays(groups: Sequence[Places]) -> None:
    """A place far from all others is a fault where swapping its coordinates would mend it."""
    located = [
        (group, index, (place["lat"], place["lon"]))
        for group in groups
        for index, place in enumerate(group.rows)
        if place and "lat" in place
    ]
    for number, metres, slip in find_strays([point for _, _, point in located]):
        group, index, _ = located[number]
        far = f"It is {metres / 1000:.0f} km from the other places.{slip}"
        if slip == SWAPPED:
            group.table.fault(
                index, group.field, f"{far} They may be so in all other rows instead."
            )
        else:
            group.table.warn(index, group.field, far)


def _impossible(lat: float, lon: float) -> str | None:
    if not abs(lat) <= 90:
        return f"A latitude is from -90 to 90, not {lat:g}." + SWAPPED * (
            abs(lon) <= 90 < abs(lat) <= 180
        )
    if not abs(lon) <= 180:
        return f"A longitude is from -180 to 180, not {lon:g}."
    if lat == lon == 0:
        return "0, 0 is in the ocean, and often stands for an address that was not found."
    return None


def _read_angle(axis: str, cell: Cell) -> float:
    """No coordinate has thousands, so either mark is the decimal one."""
    if isinstance(cell, int | float):
        return cell
    text = normal(text_of(cell))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    match = _ANGLE.fullmatch(text)
    if match and (side := match[1] + match[5]) in ("", "+", "-", *_SIDES[axis]):
        degrees, minutes, seconds = (float(n.replace(",", ".")) for n in match.groups("0")[1:4])
        if minutes < 60 and seconds < 60:
            angle = round(degrees + minutes / 60 + seconds / 3600, 9)
            return -angle if side in ("-", "S", "W") else angle
    name = "latitude" if axis == "lat" else "longitude"
    raise ValueError(f"Expected a {name} in degrees, such as 43.7384, not {quote(text_of(cell))}.")


def _read_pair(cell: Cell) -> tuple[float, float]:
    text = normal(text_of(cell)).strip("()[]")
    for between in (";", ", ", ",", "(?<=[NS]) ", " "):
        if (
            len(halves := re.split(between, text, maxsplit=2)) == 2
            and not text.replace(",", "").isdigit()
        ):
            return _read_angle("lat", halves[0].strip()), _read_angle("lon", halves[1].strip())
    raise ValueError(f"Expected a latitude and a longitude, as 43.7384, 7.4246, not {quote(text)}.")


def _addresses(table: Table, prefix: str) -> Iterator[str | None]:
    """A second line, such as a flat's number, is no part: a geocoder would find nothing."""
    columns = [table.read(table.field(prefix + part), _one_line) for part in _PARTS]
    for street, number, *regions in zip(*columns, strict=True):
        if not street and not regions[0]:  # a town alone is no place to drive to
            yield None
            continue
        parts = [f"{street} {number}" if number else street] if street else []
        if any(regions):
            said = {word for part in (street or "").split(",")[1:] for word in plain(part).split()}
            parts += [part for part in regions if part and not set(plain(part).split()) <= said]
        yield composed(", ".join(parts))


def _one_line(cell: Cell) -> str:
    if type(cell) is str and cell.isprintable() and "  " not in cell:
        return cell
    return ", ".join(filter(None, (" ".join(line.split()) for line in text_of(cell).splitlines())))
