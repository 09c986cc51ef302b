"""What one header means: its key, and any unit."""

import re
from functools import lru_cache

from app.formats.sheets.headers.keys import (
    META,
    USUAL_HEADERS,
    Meaning,
    Role,
    folded,
    plain,
)
from app.formats.sheets.headers.layouts import Layout
from app.formats.sheets.headers.units import known_dimension, time_unit

LOADS = ("amount", "pickup_amount", "capacity")
MAPPED = -2  # the rank of a meaning that the user gave
_OF_LAYOUT, _BY_ITS_WORDS = -1, 10**6

_NOTE = re.compile(r"(.+?)\s*[(\[](.*)[)\]]\W*", re.DOTALL)
_IDLE_WORDS = {"total", "max", "maximum", "in", "of", "number", "no", "delivery"}
_LOAD_WORDS = {"orders": {"amount", "load", "demand"}, "vehicles": {"capacity", "load", "payload"}}
_MONEY = re.compile(r"amount[\W_]*([$€£]|eur|usd|gbp|chf|due|paid)")


def in_layout(layout: Layout, stem: str, header: str) -> Meaning | None:
    if any(re.fullmatch(pattern, stem) for pattern in layout.unread):
        meant = layout.meanings.get(stem, META)
    elif not (meant := layout.meanings.get(stem, "")):
        return None
    key, _, unit = meant.partition(":")
    return Meaning(key, unit_of(key, split_note(header)[1]) or unit or None, _OF_LAYOUT)


@lru_cache(maxsize=2**12)
def usual_meaning(role: Role, header: str) -> Meaning:
    usual = USUAL_HEADERS[role]
    stem, note = split_note(header)
    words = re.findall(r"[^\W_]+", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", stem)))
    if _MONEY.search(header.lower()):
        return Meaning(META)
    if meaning := usual.get(folded(header)) or usual.get("".join(words)):
        return meaning._replace(unit=unit_of(meaning.key, note))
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
        return Meaning(key, unit_of(key, note) or known_dimension(rest[-1]), _BY_ITS_WORDS)
    own = re.fullmatch(r"(?:delivery)?(?:amount|load|demand|capacity)(\d\d?|.+)", "".join(words))
    is_load = own and own[0].removesuffix(own[1]).removeprefix("delivery") in _LOAD_WORDS[role]
    if own and is_load and (own[1].isdigit() or is_spelled_out):
        return Meaning(key, own[1], _BY_ITS_WORDS)
    return None


def split_note(header: str) -> tuple[str, str]:
    noted = _NOTE.fullmatch(header)
    return (noted[1], noted[2]) if noted else (header, "")


def _takes_time(key: str) -> bool:
    return bool(re.search(r"(^|_)(from|to|windows|service|break|duration)(_\d)?$", key))


def unit_of(key: str, note: str) -> str | None:
    word = folded(re.sub(r"(?i)^in ", "", note))
    if key.removesuffix("_type") in LOADS:
        return (
            None
            if word in ("optional", "required", "total")
            else known_dimension(word) or word or None
        )
    return time_unit(word) if _takes_time(key) else None
