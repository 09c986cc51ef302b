"""Measure how smoothly the web page shows a large plan, and write the figures into its manual."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, ViewportSize, sync_playwright

from benchmarks.checker.travel import Json
from benchmarks.problems.planted import plant
from benchmarks.reporting.page import PAGE, fill_places
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.service import Service

FLEETS = {"One vehicle": 1, "20 vehicles": 20}
TIME_WINDOW_WIDTH = 500
SCREEN = ViewportSize(width=1440, height=900)

# JavaScript that runs before frame `k`.
ACTIONS = {
    "Zooming the map": "get(k % 2 ? 'zoom-out' : 'zoom-in').click()",
    "Choosing an order": "find(`o${k}`)",
    "Scrolling the timeline": "get('lanes').scrollTop = 8 * k",
}
TIME_FRAMES = """async (frames) => {
  const get = (id) => document.getElementById(id);
  const find = (value) => Object.assign(get("find"), { value }).dispatchEvent(new Event("input"));
  const times = [];
  for (let k = 0; k <= frames; k++) {
    times.push(await new Promise(requestAnimationFrame));
    await new Promise(setTimeout);
    %s;
  }
  return times;
}"""


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.browser", description=__doc__)
    parser.add_argument("--orders", type=int, default=500)
    parser.add_argument("--frames", type=int, default=120, help="of each action; at least 2")
    parser.add_argument("--page", type=Path, default=PAGE.with_name("page.md"))
    given = parser.parse_args(arguments)
    chromium = shutil.which("chromium") or sys.exit("Chromium is not installed.")

    with (
        tempfile.TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite", workers=1) as service,
        sync_playwright() as playwright,
    ):
        service.ready()
        page = playwright.chromium.launch(executable_path=chromium).new_page(viewport=SCREEN)
        columns = [
            measure(
                page, service, plant(given.orders, TIME_WINDOW_WIDTH, vehicles=size), given.frames
            )
            for size in FLEETS.values()
        ]

    rows = [(name, *(column[name] for column in columns)) for name in columns[0]]
    figures = table([f"{given.orders} orders", *FLEETS], rows)
    print(figures)
    fill_places(given.page, {"frames": figures})


def measure(page: Page, service: Service, problem: Json, frames: int) -> dict[str, str]:
    job_id = service.submit(problem | {"options": {"seed": 1, "time_limit": 600}})
    page.goto("about:blank")
    page.goto(f"{service.url}/#job={job_id}")
    page.locator("#canvas").wait_for()
    figures = {"Watching the search": frame_times(page, "", frames)}
    service.client.post(f"/v1/jobs/{job_id}/cancel")
    page.locator("#stop").wait_for(state="hidden")
    return figures | {name: frame_times(page, action, frames) for name, action in ACTIONS.items()}


def frame_times(page: Page, action: str, frames: int) -> str:
    starts = page.evaluate(TIME_FRAMES % action, frames)
    seconds = [(later - earlier) / 1000 for earlier, later in pairwise(starts)]
    return (
        f"{duration(median(seconds))}, {duration(quantiles(seconds, n=20, method='inclusive')[-1])}"
    )


if __name__ == "__main__":
    main()
