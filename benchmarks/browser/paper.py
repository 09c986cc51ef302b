"""Files into the page, and paper out of it."""

import re
from pathlib import Path

from playwright.sync_api import Page

# A headless browser has no dialog to show.
_NOTE_PRINTING = "() => { window.print = () => (window.isPrinting = true); }"


def drop(page: Page, *files: Path) -> None:
    """As the desktop does it, so the page cannot tell the difference."""
    mouse = page.context.new_cdp_session(page)
    load = {"items": [], "files": [str(file) for file in files], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        mouse.send("Input.dispatchDragEvent", {"type": step, "x": 200, "y": 200, "data": load})


def print_run_sheets(page: Page) -> bytes:
    """Clicks Print, and gives the PDF that a printer would get."""
    page.evaluate(_NOTE_PRINTING)
    page.get_by_role("button", name="Print").click()
    if not page.evaluate("window.isPrinting"):
        raise RuntimeError("The page has not asked the browser to print.")
    return page.pdf(format="A4")


def page_count(pdf: bytes) -> int:
    return len(re.findall(rb"/Type /Page\b", pdf))


def links(pdf: bytes) -> list[str]:
    return [address.decode() for address in re.findall(rb"/URI \((.*?)\)", pdf)]
