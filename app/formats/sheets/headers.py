"""Finds a sheet's header row, and what each header means."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain, repeat

from app.formats.sheets.grid import MAX_COLUMNS, Cell, cleaned, column_letters, text_of
from app.formats.sheets.keys import (
    KEYS,
    META,
    USUAL_HEADERS,
    Meaning,
    Role,
    folded,
    is_place,
    plain,
)
from app.formats.sheets.layouts import Layout, find_layout
from app.formats.sheets.units import known_dimension, time_unit
from app.schema.faults import quote, suggest
from app.schema.limits import MAX_TEXT

HEAD_ROWS = 50  # among which the header is
LOADS = ("amount", "pickup_amount", "capacity")
MAPPED = -2  # the rank of a meaning that the user gave
_OF_LAYOUT, _BY_ITS_WORDS = -1, 10**6

_NOTE = re.compile(r"(.+?)\s*[(\[](.*)[)\]]\W*", re.DOTALL)
_IDLE_WORDS = {
    "total",
    "max",
    "maximum",
    "in",
    "of",
    "number",
    "no",
    "delivery",
    "optional",
    "required",
}
_LOAD_WORDS = {"orders": {"amount", "load", "demand"}, "vehicles": {"capacity", "load", "payload"}}
_REMARK = re.compile(r"(?i)[(\[]\D*[)\]]|\W+|deg(rees)?|text|date|[dmy/.-]+")
_GROUP_NAMES = {"pickup", "collection", "delivery", "dropoff", "start", "end"}


@dataclass(slots=True)
class HeaderMap:
    """The user's `Header=key`, by sheet and folded header."""

    meanings: dict[tuple[Role, str], Meaning] = field(default_factory=dict)
    entries: dict[str, list[tuple[Role, str]]] = field(default_factory=dict)

    def add(self, entry: str) -> None:
        header, has_sign, meant = entry.rpartition("=")
        if not has_sign or not header.strip():
            raise ValueError(f"Expected Header=key, not {quote(entry)}.")
        named, _, rest = header.partition(":")
        roles = [role for role in KEYS if role == named and rest]
        header = rest if roles else header
        found = {role: _meant(role, meant) for role in roles or KEYS}
        meanings = {(role, _name(header)): each for role, each in found.items() if each}
        if not meanings:
            keys = [key for role in found for key in KEYS[role]]
            raise ValueError(f"{quote(meant)} is no key.{suggest(meant, keys)}")
        self.meanings.update(meanings)
        self.entries[entry] = list(meanings)

    def find(self, role: Role, header: str) -> Meaning | None:
        return self.meanings.get((role, _name(header)))

    def unused(self, headers: Mapping[Role, Sequence[str]]) -> list[str]:
        present = {(role, _name(header)) for role in headers for header in headers[role]}
        return [
            entry
            for entry, meant in self.entries.items()
            if present.isdisjoint(meant) and all(role in headers for role, _ in meant)
        ]


@dataclass(frozen=True, slots=True)
class HeaderRow:
    first: int
    position: int
    """Of its last row, which may be one of units."""
    role: Role
    headers: list[str]
    meanings: list[Meaning]
    layout: Layout

    @property
    def merit(self) -> tuple[int, int, int]:
        """Whether it could be a header at all, then its known headers, then all of them."""
        keys = {meaning.key for meaning in self.meanings} - {META}
        is_enough = any(map(is_place, keys)) if self.role == "orders" else bool(keys)
        return is_enough, len(keys), sum(map(bool, self.headers))


def find_header(rows: Sequence[Sequence[Cell]], role: Role, given: HeaderMap) -> HeaderRow:
    texts = [_texts(row) for row in rows[:HEAD_ROWS]] or [[]]
    candidates = (_read_row(n, row, role, given) for n, row in enumerate(texts))
    best = max(candidates, key=lambda header: header.merit)
    above = texts[best.position - 1] if best.position else []
    below = texts[best.position + 1] if best.position + 1 < len(texts) else []
    headers, position = _with_groups(best.headers, above, role), best.position
    if _are_units(below, best.meanings):
        units = (f" ({unit.strip('()[]')})" if _is_unit(unit) else "" for unit in below)
        noted = zip(headers, chain(units, repeat("")), strict=False)
        headers = [header if _split_note(header)[1] else header + unit for header, unit in noted]
        position += 1
    return replace(_read_row(position, headers, role, given), first=best.position)


def unique_headers(headers: Sequence[str]) -> list[str]:
    unique: dict[str, None] = {}
    for index, header in enumerate(headers):
        name = header = header or f"Column {column_letters(index)}"
        number = 1
        while name in unique:
            name = f"{header} ({(number := number + 1)})"
        unique[name] = None
    return list(unique)


def _texts(row: Sequence[Cell]) -> list[str]:
    return [" ".join(text_of(cleaned(cell))[:MAX_TEXT].split()) for cell in row[:MAX_COLUMNS]]


def _read_row(position: int, headers: list[str], role: Role, given: HeaderMap) -> HeaderRow:
    stems = [folded(_split_note(header)[0]) for header in headers]
    layout = find_layout(role, stems)
    meanings = [
        given.find(role, name) or _in_layout(layout, stem, header) or usual_meaning(role, header)
        for header, name, stem in zip(headers, unique_headers(headers), stems, strict=True)
    ]
    return HeaderRow(position, position, role, headers, meanings, layout)


def _in_layout(layout: Layout, stem: str, header: str) -> Meaning | None:
    if any(re.fullmatch(pattern, stem) for pattern in layout.unread):
        meant = layout.meanings.get(stem, META)
    elif not (meant := layout.meanings.get(stem, "")):
        return None
    key, _, unit = meant.partition(":")
    return Meaning(key, _unit(key, _split_note(header)[1]) or unit or None, _OF_LAYOUT)


@lru_cache(maxsize=2**12)
def usual_meaning(role: Role, header: str) -> Meaning:
    usual = USUAL_HEADERS[role]
    stem, note = _split_note(header)
    words = re.findall(r"[^\W_]+", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", stem)))
    if meaning := usual.get(folded(header)) or usual.get("".join(words)):
        return meaning._replace(unit=_unit(meaning.key, note))
    if words and (unit := time_unit(words[-1])):
        meaning = usual.get("".join(word for word in words[:-1] if word != "in"))
        if meaning and _takes_time(meaning.key):
            return meaning._replace(unit=unit)
    return _as_load(role, words, note, is_spelled_out="_" in stem) or Meaning(META)


def _as_load(role: Role, words: list[str], note: str, is_spelled_out: bool) -> Meaning | None:
    """As in `Weight (kg)`, `Load #2`, `max_volume` and `amount_kegs`."""
    key = "capacity" if role == "vehicles" else "amount"
    if words[:1] == ["pickup"] and role == "orders":
        key, words = "pickup_amount", words[1:]
    rest = [word for word in words if word not in _IDLE_WORDS | _LOAD_WORDS[role]]
    if rest and all(map(known_dimension, rest)):
        return Meaning(key, _unit(key, note) or known_dimension(rest[-1]), _BY_ITS_WORDS)
    own = re.fullmatch(r"(?:delivery)?(?:amount|load|demand|capacity)(\d\d?|.+)", "".join(words))
    is_load = own and own[0].removesuffix(own[1]).removeprefix("delivery") in _LOAD_WORDS[role]
    if own and is_load and (own[1].isdigit() or is_spelled_out):
        return Meaning(key, own[1], _BY_ITS_WORDS)
    return None


def _meant(role: Role, text: str) -> Meaning | None:
    name, _, note = text.strip().partition(":")
    meaning = Meaning(name) if name in KEYS[role] else usual_meaning(role, name)
    if meaning.key == META and folded(name) != META:
        return None
    if note and not _unit(meaning.key, note):
        raise ValueError(f"{quote(note)} is no unit of `{meaning.key}`.")
    return Meaning(meaning.key, _unit(meaning.key, note) or meaning.unit, MAPPED)


def _name(header: str) -> str:
    return folded(header) or header.strip()


def _split_note(header: str) -> tuple[str, str]:
    noted = _NOTE.fullmatch(header)
    return (noted[1], noted[2]) if noted else (header, "")


def _takes_time(key: str) -> bool:
    return bool(re.search(r"(^|_)(from|to|windows|service|break|duration)(_\d)?$", key))


def _unit(key: str, note: str) -> str | None:
    word = folded(re.sub(r"(?i)^in ", "", note))
    if key.removesuffix("_type") in LOADS:
        return None if word in _IDLE_WORDS else known_dimension(word) or word or None
    return time_unit(word) if _takes_time(key) else None


def _with_groups(headers: list[str], above: list[str], role: Role) -> list[str]:
    """A row above may say `Pickup` over some columns, and `Delivery` over others."""
    if sum(folded(cell) in _GROUP_NAMES for cell in above) < min(2, sum(map(bool, above))):
        return headers
    grouped, group = [], ""
    for index, header in enumerate(headers):
        over = above[index] if index < len(above) else ""
        group = over or group
        joined = f"{group} {header}"
        is_grouped = folded(group) in _GROUP_NAMES and usual_meaning(role, joined).key != META
        grouped.append(joined if is_grouped and header else header)
    return grouped


def _is_unit(text: str) -> bool:
    return bool(time_unit(folded(text)) or known_dimension(folded(text)))


def _are_units(row: list[str], meanings: list[Meaning]) -> bool:
    """Every column that is read has a unit or nothing in it, so this is no order or vehicle."""
    read = [cell for cell, each in zip(row, meanings, strict=False) if each.key != META and cell]
    return any(map(_is_unit, read)) and all(_is_unit(c) or _REMARK.fullmatch(c) for c in read)
