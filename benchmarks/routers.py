"""Times the tables of OSRM and Valhalla on Monaco's streets. Needs `make osrm valhalla`."""

import argparse
import logging
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from app.travel.engines.cache import TableCache
from app.travel.engines.engine import Engine
from app.travel.engines.osrm import Osrm
from app.travel.engines.table import road_table
from app.travel.engines.valhalla import Valhalla
from app.travel.tables import Coordinates
from benchmarks.servers.service import ROOT
from scripts.with_router import TABLE_SIZES

SOUTH_WEST, NORTH_EAST = (7.41, 43.728), (7.435, 43.75)


@contextmanager
def _serving(router: str, extract: Path) -> Iterator[tuple[Engine, psutil.Process]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    flags = [f"--router={router}", f"--map={extract}", f"--port={port}", f"--venv={sys.prefix}"]
    command = [sys.executable, str(ROOT / "scripts/with_router.py"), "--profile=car", *flags]
    url = f"http://127.0.0.1:{port}"
    engine = Osrm({"car": url}) if router == "osrm" else Valhalla(url)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            engine = replace(engine, table_size=TABLE_SIZES[router], timeout=120, wait=120)
            road_table(engine, None, [SOUTH_WEST])  # waits until it is up
            yield engine, psutil.Process(server.pid)
        finally:
            server.kill()


def _cpu_seconds(engine: Engine, server: psutil.Process, places: Coordinates) -> float:
    def used() -> float:
        return time.process_time() + sum(server.cpu_times()[:2])

    before = used()
    road_table(engine, None, places)
    return used() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path, help="monaco.osm.pbf")
    parser.add_argument("--places", type=int, default=1000)
    given = parser.parse_args()
    logging.disable(logging.WARNING)  # that the router is not up yet
    points = np.random.default_rng(0).uniform(SOUTH_WEST, NORTH_EAST, (given.places + 1, 2))
    places = [(lon, lat) for lon, lat in points.tolist()]

    print(f"| Router | {given.places:,} places | One more place |\n|---|---|---|")
    for router in TABLE_SIZES:
        with _serving(router, given.extract) as (engine, server), TemporaryDirectory() as folder:
            engine = replace(engine, cache=TableCache(Path(folder), 0))
            whole, more = (_cpu_seconds(engine, server, some) for some in (places[:-1], places))
            print(f"| {engine.name} | {whole:.1f} s | {more:.1f} s |")


if __name__ == "__main__":
    main()
