"""Which geocoder there is, and how it may be used. That comes from the settings alone."""

import re
from dataclasses import dataclass
from math import inf
from urllib.parse import urlsplit

from app.travel.engines.engine import is_base_url

PUBLIC_HOST = "nominatim.openstreetmap.org"


class GeocodingError(Exception):
    """Some addresses got no answer. The message is for users, so it never holds the URL."""


@dataclass(frozen=True, slots=True)
class Geocoder:
    url: str
    rate: float = 1.0  # calls a second, of all who share the first of `databases`
    countries: tuple[str, ...] = ()  # ISO 3166-1 codes; none is everywhere
    databases: tuple[str, ...] = ()  # for the cache and the rate: the first that works is used
    retention: float = 30 * 24 * 3600.0  # seconds for which a match is remembered
    wait: float = 0.0  # seconds for which a server that is unavailable is tried again
    time_limit: float = inf  # seconds for all of a problem's addresses


def read_url(url: str) -> str:
    """The server's own, though that of its search is what people often copy."""
    if not is_base_url(url := url.strip()) or " " in url:
        raise ValueError("expected the URL of a Nominatim server, such as http://host:8080")
    parts = urlsplit(url)
    return parts._replace(path=re.sub(r"(/search(\.php)?)?/*$", "", parts.path)).geturl()


def read_country(code: str) -> str:
    if not re.fullmatch("[a-z]{2}", code := code.lower()):
        raise ValueError("expected countries as ISO 3166-1 codes of two letters, such as fr,mc")
    if code == "uk":
        raise ValueError("the code of the United Kingdom is gb")
    return code


def check_rate(rate: float, url: str | None) -> float:
    if rate > 1 and urlsplit(url or "").hostname == PUBLIC_HOST:
        raise ValueError(f"{PUBLIC_HOST} allows 1 call a second at most")
    return rate
