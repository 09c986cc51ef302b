"""Judges the candidates for an address. Nominatim gives no confidence, so the doubts are ours."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.geocoding.nominatim import Candidate
from app.schema.addresses import Precision
from app.schema.limits import MAX_ADDRESS
from app.solver import Lines
from app.travel.lines import EARTH_RADIUS

VERSION = 1
"""Part of each key in the cache. Whoever changes `Match`, or how one is judged, raises it."""

FAR_APART = 250.0  # metres; two doors of one building are nearer
_STREET_RANK, _HOUSE_RANK = 26, 28  # the least `place_rank` of each
_TOWN_KEYS = "city", "town", "village", "municipality"
_LONGEST_HOUSE_NUMBER = 4  # digits; a longer number is more likely a postcode
_PLACEHOLDERS = "", "na", "nan", "none", "null", "tbd", "undefined", "unknown"
_COORDINATES = re.compile(r"[-+]?\d+\.\d+[,; ] ?[-+]?\d+\.\d+")


class Match(NamedTuple):
    """Its fields are those of a location. An address that is not found has no coordinates."""

    lat: float | None = None
    lon: float | None = None
    matched: str | None = None
    precision: Precision | None = None
    doubt: str | None = None

    @property
    def is_found(self) -> bool:
        return self.lat is not None


def reject_unasked(query: str) -> Match | None:
    """Text that is not worth a call. Coordinates would be answered with some place near them."""
    if _COORDINATES.fullmatch(query):
        return Match(doubt="These look like coordinates: give them as `lat` and `lon`.")
    if "".join(filter(str.isalnum, query.lower())) in _PLACEHOLDERS:
        return Match(doubt="This is no address.")
    return None


def choose_match(query: str, candidates: Sequence[Candidate]) -> Match:
    if not candidates:
        return Match(doubt="The geocoder has no match. Check the spelling of street and town.")
    best, *others = candidates
    name, precision = _name(best), _precision(best)
    if precision == "area":
        return Match(None, None, name, precision, f"Only an area was found: {name}.")
    doubts = [*_house_doubts(query, best), *_postcode_doubts(query, best)]
    if rival := next((other for other in others if _is_rival(query, best, other)), None):
        kilometres = _metres(best, rival) / 1000
        doubts.append(f"Another match lies {kilometres:.1f} km away: {_name(rival)}.")
    return Match(best.lat, best.lon, name, precision, " ".join(doubts) or None)


def _precision(candidate: Candidate) -> Precision:
    if candidate.place_rank < _STREET_RANK:
        return "area"
    # A bus stop ranks as a house, and is often named after its street.
    is_street = candidate.place_rank < _HOUSE_RANK or candidate.category == "highway"
    return "street" if is_street else "house"


def _house_doubts(query: str, best: Candidate) -> Iterator[str]:
    """For a house number that it does not know, Nominatim silently gives the street."""
    unmatched = [n for n in _unmatched_numbers(query, best) if len(n) <= _LONGEST_HOUSE_NUMBER]
    if _precision(best) == "street":
        number = f", not number {unmatched[0]}" if unmatched else ""
        yield f"Only the street was found{number}."
    elif unmatched and set(_numbers(best.address.get("house_number", ""))).isdisjoint(
        _numbers(query)
    ):
        yield f"The match does not have the number {unmatched[0]}."


def _postcode_doubts(query: str, best: Candidate) -> Iterator[str]:
    """Nominatim passes over a postcode that does not fit. Maps often err in the last digits."""
    postcode = best.address.get("postcode", "")
    if postcode.isdigit() and len(postcode) >= _LONGEST_HOUSE_NUMBER:
        given = [number for number in _numbers(query)[::-1] if len(number) == len(postcode)]
        is_near = any(number[:2] == postcode[:2] for number in given)
        if given and not is_near and given[0] in _unmatched_numbers(query, best):
            yield f"The match has the postcode {postcode}, not {given[0]}."


def _is_rival(query: str, best: Candidate, other: Candidate) -> bool:
    is_bus_stop = other.category == "highway" and other.place_rank >= _HOUSE_RANK
    if _precision(other) == "area" or is_bus_stop or _metres(best, other) < FAR_APART:
        return False
    town, other_town = _town(best), _town(other)
    if town != other_town:
        parts = re.sub(r"\d", "", query.lower()).split(",")[1:]
        return town not in [part.strip() for part in parts]
    # A long street comes in several pieces.
    is_street = "street" in (_precision(best), _precision(other))
    return not (is_street and best.address.get("road") == other.address.get("road"))


def _name(candidate: Candidate) -> str:
    return candidate.display_name[:MAX_ADDRESS]


def _town(candidate: Candidate) -> str | None:
    names = (candidate.address[key].lower() for key in _TOWN_KEYS if key in candidate.address)
    return next(names, None)


def _numbers(text: str) -> list[str]:
    return re.findall(r"\d+", text)


def _unmatched_numbers(query: str, candidate: Candidate) -> list[str]:
    known = _numbers(candidate.display_name)
    return [number for number in _numbers(query) if number not in known]


def _metres(one: Candidate, other: Candidate) -> float:
    return float(Lines.on_sphere([(one.lat, one.lon), (other.lat, other.lon)], EARTH_RADIUS)[0, 1])
