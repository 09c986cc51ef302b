"""Measure how quickly the page shows and changes large plans, and write that into its manual."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, ViewportSize, sync_playwright

from benchmarks.browser.frames import ACTIONS, time_frames
from benchmarks.browser.moves import MOVES, begin_day, time_moves
from benchmarks.checker.travel import Json
from benchmarks.problems.courier_days import delivery_day
from benchmarks.problems.planted import plant
from benchmarks.reporting.page import PAGE, fill_places
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.service import Service

TIME_WINDOW_WIDTH = 500
FLEET = 20
SCREEN = ViewportSize(width=1440, height=900)
PATIENCE = 300_000  # milliseconds

Column = dict[str, list[float]]
"""The seconds that each action took, each time."""


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.browser", description=__doc__)
    parser.add_argument("--orders", type=int, default=500)
    parser.add_argument("--stops", type=int, default=10_000, help="of the largest plan")
    parser.add_argument("--frames", type=int, default=120, help="of each action; at least 2")
    parser.add_argument("--moves", type=int, default=20, help="of each kind; at least 2")
    parser.add_argument("--page", type=Path, default=PAGE.with_name("page.md"))
    given = parser.parse_args(arguments)
    chromium = shutil.which("chromium") or sys.exit("Chromium is not installed.")
    fleet = plant(given.orders, TIME_WINDOW_WIDTH, vehicles=FLEET)
    problems = {
        f"{given.orders} orders, one vehicle": plant(given.orders, TIME_WINDOW_WIDTH),
        f"{given.orders} orders, {FLEET} vehicles": fleet,
        f"{given.stops:,} stops": delivery_day(given.stops),
    }

    with (
        tempfile.TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite", workers=1) as service,
        sync_playwright() as playwright,
    ):
        service.ready()
        page = playwright.chromium.launch(executable_path=chromium).new_page(viewport=SCREEN)
        page.set_default_timeout(PATIENCE)
        frames = {
            name: measure_frames(page, service, problem, given.frames)
            for name, problem in problems.items()
        }
        moves = measure_moves(page, service, fleet, given.moves)

    places = {
        "frames": tabulate("A frame", frames),
        "moves": tabulate(f"{given.orders} orders", moves),
    }
    print(*places.values(), sep="\n\n")
    fill_places(given.page, places)


def measure_frames(page: Page, service: Service, problem: Json, frames: int) -> Column:
    ids = [order["id"] for order in problem["orders"]]
    with searching(page, service, problem):
        column = {"Watching the search": time_frames(page, "", frames, ids)}
    return column | {name: time_frames(page, each, frames, ids) for name, each in ACTIONS.items()}


def measure_moves(page: Page, service: Service, problem: Json, moves: int) -> dict[str, Column]:
    ids = [order["id"] for order in problem["orders"][:moves]]
    with searching(page, service, problem):
        pass
    before = {name: time_moves(page, keys, ids) for name, keys in MOVES.items()}
    begin_day(page)
    live = {name: time_moves(page, keys, ids) for name, keys in MOVES.items()}
    return {"Before the day": before, "On a live day": live}


@contextmanager
def searching(page: Page, service: Service, problem: Json) -> Iterator[None]:
    """Shows the problem's search, and stops it at the end."""
    job_id = service.submit(problem | {"options": {"seed": 1, "time_limit": 600}})
    page.goto("about:blank")
    page.goto(f"{service.url}/#job={job_id}")
    page.locator("#canvas").wait_for()
    yield
    service.client.post(f"/v1/jobs/{job_id}/cancel")
    page.locator("#stop").wait_for(state="hidden")


def tabulate(corner: str, columns: dict[str, Column]) -> str:
    """Each cell has the median and the 95th percentile."""

    def cell(seconds: list[float]) -> str:
        slow = quantiles(seconds, n=20, method="inclusive")[-1]
        return f"{duration(median(seconds))}, {duration(slow)}"

    names = next(iter(columns.values()))
    rows = [(name, *(cell(column[name]) for column in columns.values())) for name in names]
    return table([corner, *columns], rows)


if __name__ == "__main__":
    main()
