"""An address as a request gives it, and what a solution says of its match."""

import re
import unicodedata
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.schema.faults import quote
from app.schema.limits import MAX_ADDRESS, MAX_MATCHED

Precision = Literal["house", "street", "area"]

_FLAT = re.compile(
    r"\b(?:apt|appt|apartment|appartement|flat|unit|suite)"
    r"[. #]{1,3}(?:[a-z]?\d{1,4}[a-z]?|[a-z])\b",
    re.IGNORECASE,
)


def as_query(address: str) -> str:
    """On one line, with no invisible characters, and no flat: with one, nothing is found."""
    lines = ",".join(unicodedata.normalize("NFKC", address).splitlines())
    if not lines.isprintable():
        lines = "".join(c for c in lines if c.isprintable() or c.isspace())
    lines = _FLAT.sub("", lines)
    parts = (" ".join(part.split()) for part in lines.split(","))
    return ", ".join(filter(None, parts))


def address_key(address: str) -> str:
    """Equal for two spellings that a geocoder cannot tell apart."""
    return as_query(address).lower()


def _check_words(address: str) -> str:
    if address.isspace():
        raise ValueError(f"Expected an address, not {quote(address)}.")
    return address


Address = Annotated[str, Field(min_length=1, max_length=MAX_ADDRESS), AfterValidator(_check_words)]
Remark = Annotated[str, Field(max_length=MAX_MATCHED)]
