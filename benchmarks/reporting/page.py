"""The generated parts of docs/benchmarks.md."""

import re
from collections.abc import Mapping
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "benchmarks.md"


def fill_places(page: Path, places: Mapping[str, str]) -> None:
    """A place is what lies between `<!-- name -->` and `<!-- /name -->`."""
    text = page.read_text()
    for name, markdown in places.items():
        place = re.search(rf"<!-- {name} -->(.*)<!-- /{name} -->", text, re.DOTALL)
        if place is None:
            raise ValueError(f"{page} has no place for the table {name}")
        text = f"{text[: place.start(1)]}\n\n{markdown}\n\n{text[place.end(1) :]}"
    page.write_text(text)
