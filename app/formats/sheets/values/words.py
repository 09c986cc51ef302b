"""Cells that hold a name, a list of names or one of a few words."""

import re
from collections.abc import Mapping
from typing import TypeVar

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.headers.keys import folded
from app.schema.faults import quote
from app.schema.limits import MAX_TEXT
from app.schema.orders import OrderStopType

T = TypeVar("T")


def _by_word(words: Mapping[T, str]) -> dict[str, T]:
    return {word: value for value, spelled in words.items() for word in spelled.split()}


STOP_TYPES: dict[str, OrderStopType] = _by_word(
    {
        "pickup": "p pickup collection collect abholung",
        "delivery": "d delivery deliver dropoff drop lieferung t task service",
    }
)
ANSWERS = _by_word(
    {True: "1 true yes y x ja oui si wahr vrai", False: "0 false no n nein non falsch faux"}
)
_PROFILES = _by_word({"car": "driving", "foot": "walking", "bicycle": "bicycling"})


def read_name(cell: Cell) -> str:
    if len(text := text_of(cell)) > MAX_TEXT:
        raise ValueError(f"It is longer than {MAX_TEXT} characters.")
    return text


def read_names(cell: Cell) -> list[str]:
    names = (name.strip() for name in re.split(r"[,;|\n]", text_of(cell)))
    return [read_name(name) for name in names if name]


def read_profile(cell: Cell) -> str:
    name = read_name(cell).lower()
    return _PROFILES.get(name, name)


def read_stop_type(cell: Cell) -> OrderStopType:
    return _choose(cell, STOP_TYPES, "pickup or delivery")


def read_answer(cell: Cell) -> bool:
    return _choose(cell, ANSWERS, "yes or no")


def _choose(cell: Cell, choices: Mapping[str, T], expected: str) -> T:
    try:
        return choices[folded(text_of(cell))]
    except KeyError:
        raise ValueError(f"Expected {expected}, not {quote(text_of(cell))}.") from None
