"""Count the clicks from a dropped spreadsheet to printed run sheets, for the page's manual."""

import argparse
import random
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.browser.paper import drop, links, page_count, print_run_sheets
from benchmarks.problems.workbooks import as_xlsx
from benchmarks.reporting.page import PAGE, fill_places
from benchmarks.reporting.tables import table
from benchmarks.servers.service import Service

DEPOT = (52.52, 13.405)
ORDERS_PER_VEHICLE = 25
PRINT_DIALOG_CLICKS = 1  # the browser's own, which the page cannot see
COUNT_INPUT = """window.presses = { pointerdown: 0, keydown: 0 };
for (const type in presses) addEventListener(type, () => presses[type]++, { capture: true });"""


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.browser.clicks", description=__doc__)
    parser.add_argument("--orders", type=int, default=100)
    parser.add_argument("--page", type=Path, default=PAGE.with_name("page.md"))
    given = parser.parse_args(arguments)
    chromium = shutil.which("chromium") or sys.exit("Chromium is not installed.")

    with (
        tempfile.TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite", workers=1) as service,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        rows = count_visits(page, service.ready().url, given.orders, Path(folder))

    heads = [f"{given.orders} orders", "Clicks", "Keys", "Orders on paper", "Pages"]
    figures = table(heads, rows)
    print(figures)
    fill_places(given.page, {"clicks": figures})


def count_visits(page: Page, url: str, orders: int, folder: Path) -> list[list[str]]:
    """A first visit, on which the fleet is typed in, and the next day's with other orders."""
    page.add_init_script(COUNT_INPUT)
    rows = []
    for day, visit in enumerate(("First visit", "Later visits")):
        places = write_orders(sheet := folder / f"day-{day}.xlsx", orders, seed=day)
        page.goto(url)
        drop(page, sheet)
        if day == 0:
            describe_fleet(page, -(-orders // ORDERS_PER_VEHICLE))
        page.get_by_role("button", name="Plan the day").click()
        page.get_by_role("button", name="Run sheets").click()
        pdf = print_run_sheets(page)
        presses = page.evaluate("presses")
        printed = places & {link.rpartition("=")[2] for link in links(pdf)}
        clicks = presses["pointerdown"] + PRINT_DIALOG_CLICKS
        rows.append([visit, *map(str, (clicks, presses["keydown"], len(printed), page_count(pdf)))])
    return rows


def describe_fleet(page: Page, vehicles: int) -> None:
    page.get_by_label("How many").click()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type(str(vehicles))
    page.keyboard.press("Tab")
    page.keyboard.type("{}, {}".format(*DEPOT))


def write_orders(path: Path, count: int, seed: int) -> set[str]:
    """Gives their places, as a navigation link has them."""
    chance = random.Random(seed)
    places = [
        [round(centre + chance.uniform(-0.05, 0.05), 5) for centre in DEPOT] for _ in range(count)
    ]
    windows = ["08:00-12:00", "12:00-16:00", ""]
    rows: list[list[object]] = [["Order", "Customer", "Latitude", "Longitude", "Slot", "Duration"]]
    for number, place in enumerate(places, start=1):
        rows.append([f"A-{number}", f"Customer {number}", *place, chance.choice(windows), 5])
    path.write_bytes(as_xlsx({"Orders": rows}))
    return {f"{lat},{lon}" for lat, lon in places}


if __name__ == "__main__":
    main()
