"""Measure how the service reads large spreadsheets, and write the figures into their manual."""

import argparse
import io
import random
import tempfile
import zipfile
from collections.abc import Sequence
from datetime import time
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.load.sampling import sampling
from benchmarks.problems.workbooks import Rows, as_csv, as_ods, as_xlsx
from benchmarks.reporting.page import DOCS, fill_places
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.memory import megabytes_in_all
from benchmarks.servers.service import Service

VEHICLES = as_csv(
    [
        ["id", "count", "start_lat", "start_lon", "from", "to", "capacity"],
        ["van", 500, 52.52, 13.4, "06:00", "22:00", 1000],
    ]
)
DAY = {"date": "2027-03-02", "timezone": "Europe/Berlin"}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.sheets", description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--unpacked", type=int, default=2000, help="MB in the file to be refused")
    parser.add_argument("--page", type=Path, default=DOCS / "sheets.md")
    given = parser.parse_args(arguments)
    rows = orders(given.rows)
    files = {
        f"CSV, {given.rows:,} rows": (as_csv(rows), given.rows),
        f"XLSX, {given.rows:,} rows": (as_xlsx({"Orders": rows}), given.rows),
        f"ODS, {given.rows:,} rows": (as_ods({"Orders": rows}), given.rows),
        f"XLSX that unpacks to {given.unpacked:,} MB, refused": (padded(given.unpacked), None),
        "XLSX with a cell in row 1,000,000, refused": (with_stray_cell(), None),
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite", workers=1) as service,
    ):
        service.ready()
        idle = megabytes_in_all(service.process.pid)
        lines = [
            [name, *measure(service, content, count, given.repeats, idle)]
            for name, (content, count) in files.items()
        ]
    figures = table(["File", "Size", "Time", f"Memory, beyond {idle} MB at rest"], lines)
    print(figures)
    fill_places(given.page, {"imports": figures})


def measure(
    service: Service, content: bytes, count: int | None, repeats: int, idle: int
) -> list[str]:
    """Memory is sampled in a run of its own, since that takes time."""
    with sampling(partial(megabytes_in_all, service.process.pid)) as sizes:
        seconds_to_import(service, content, count)
    seconds = median(seconds_to_import(service, content, count) for _ in range(repeats))
    return [f"{len(content) / 1000:,.0f} kB", duration(seconds), f"{max(sizes) - idle} MB"]


def seconds_to_import(service: Service, content: bytes, count: int | None) -> float:
    files = {"orders": content, "vehicles": VEHICLES}
    answer = service.client.post("/v1/imports", files=files, data=DAY)
    read = None if answer.status_code == 422 else len(answer.json()["problem"]["orders"])
    if read != count:
        raise RuntimeError(f"Expected {count} orders, not: {answer.text[:500]}")
    return answer.elapsed.total_seconds()


def orders(count: int) -> Rows:
    draw = random.Random(1)
    header = "id customer address lat lon from to service weight notes"
    rows: list[Sequence[object]] = [header.split()]
    for number in range(count):
        hour, minute = draw.randrange(7, 18), draw.randrange(60)
        rows.append(
            [
                f"{number:06}",
                f"Customer {number}",
                f"Straße {draw.randrange(5000)} {draw.randrange(1, 200)}, Berlin",
                round(draw.uniform(52.4, 52.6), 6),
                round(draw.uniform(13.2, 13.6), 6),
                time(hour, minute),
                time(hour + draw.randrange(1, 5), minute),
                draw.choice([3, 5, 10]),
                round(draw.uniform(0.1, 40), 2),
                draw.choice(["", "Ring twice", "Leave it with a neighbour"]),
            ]
        )
    return rows


def padded(megabytes: int) -> bytes:
    file = io.BytesIO(as_xlsx({"Orders": orders(1)}))
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w", force_zip64=True) as part,
    ):
        for _ in range(megabytes):
            part.write(b" " * 10**6)
    return file.getvalue()


def with_stray_cell() -> bytes:
    return as_xlsx({"Orders": [*orders(1), *[[]] * 999_997, [*[""] * 99, "stray"]]})


if __name__ == "__main__":
    main()
