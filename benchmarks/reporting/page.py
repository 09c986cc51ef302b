"""The generated parts of the docs."""

import re
from collections.abc import Mapping
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGE = DOCS / "benchmarks.md"


def page_with(place: str, docs: Path) -> Path:
    pages = [page for page in docs.glob("*.md") if f"<!-- {place} -->" in page.read_text()]
    if len(pages) != 1:
        raise ValueError(f"{len(pages)} pages in {docs} have a place for the table {place}")
    return pages[0]


def fill_places(page: Path, places: Mapping[str, str]) -> None:
    """A place is what lies between `<!-- name -->` and `<!-- /name -->`."""
    text = page.read_text()
    for name, markdown in places.items():
        place = re.search(rf"<!-- {name} -->(.*)<!-- /{name} -->", text, re.DOTALL)
        if place is None:
            raise ValueError(f"{page} has no place for the table {name}")
        text = f"{text[: place.start(1)]}\n\n{markdown}\n\n{text[place.end(1) :]}"
    page.write_text(text)
