"""From bytes to text, and from text to plain JSON data."""

import json

from pydantic_core import from_json

from app.schema.faults import Findings, InvalidProblem, Path
from app.schema.limits import Limits


def decode_text(content: bytes) -> str:
    """Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark."""
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InvalidProblem.at(
            (), f"Line {line} is not valid {error.encoding.upper()}. Save the text as UTF-8."
        ) from None


def decode_json(body: bytes, limits: Limits) -> object:
    """NaN and the infinities pass, so that the schema can say where they are."""
    text = decode_text(body)
    _check_bulk(text, limits)
    try:
        data = from_json(text)
    except ValueError as error:
        cause = str(error).replace("recursion limit exceeded", "the nesting is too deep")
        raise InvalidProblem.at((), f"This is not valid JSON: {cause}.") from None
    if "\\u0000" in text and (finding := next(_find_nuls(data, ()), None)):
        raise InvalidProblem.at(*finding)
    return data


def _check_bulk(text: str, limits: Limits) -> None:
    """Three bytes of `[],` parse to twenty times as much, so count before parsing."""
    allowed = 400 * (limits.max_orders + limits.max_vehicles) + limits.max_edges
    if len(text) > allowed and text.count("[") + text.count("{") > allowed:
        raise InvalidProblem.at(
            (),
            f"The body has more than {allowed} objects and lists. The limits are "
            f"{limits.max_orders} orders, {limits.max_vehicles} vehicles and {limits.max_edges} "
            "edges, with their time windows and a shallow nesting.",
        )


def _find_nuls(value: object, path: Path) -> Findings:
    if isinstance(value, str) and "\0" in value:
        yield path, "Text may not hold the character NUL."
    elif isinstance(value, dict):
        for key, child in value.items():
            yield from _find_nuls(key, path)
            yield from _find_nuls(child, (*path, key))
    elif isinstance(value, list):
        for index, child in enumerate(value):
            if not isinstance(child, int | float):
                yield from _find_nuls(child, (*path, index))
