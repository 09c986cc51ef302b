"""`make run MAP=...` and `make roads`, on real processes."""

import os
import shutil
import signal
import socket
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import psutil
import pytest

from benchmarks.servers.service import Service, eventually
from tests.support import needs
from tests.support.roads import deliveries, monaco, monaco_places, programs_of, unused_port

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    """As make leaves it, with nothing to install."""
    folder = tmp_path_factory.mktemp("venv")
    (folder / "bin").mkdir()
    for name, arguments in [("python", ""), ("tourwright", "-m app")]:
        (folder / "bin" / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {arguments} "$@"\n')
        (folder / "bin" / name).chmod(0o755)
    (folder / ".created").touch()
    (folder / ".installed").touch()
    for router in ("osrm", "valhalla"):
        (folder / router).mkdir()
        (folder / router / router).symlink_to(programs_of(router).parent)
        (folder / router / ".installed").touch()
    return folder


@pytest.fixture
def make(venv, tmp_path):
    """Runs it in a process group of its own, as a shell would."""
    with ExitStack() as stack:

        def start(target="run", settings={}, **given):  # noqa: B006
            ports = {"OSRM_PORT": unused_port(), "VALHALLA_PORT": unused_port()}
            given = {"VENV": venv, "MAP": monaco(), "ARGS": "--port=0"} | ports | given
            assignments = [f"{name}={value}" for name, value in given.items()]
            service = Service(
                target,
                port=None,
                program=[needs.program("setsid"), needs.program("make"), *assignments],
                variables={"MAKEFLAGS": ""},
                database_url=f"sqlite:///{tmp_path}/jobs.sqlite",
                workers=1,
                **settings,
            )
            stack.enter_context(service)
            stack.callback(lambda: print(*service.log, sep=""))  # shown if the test fails
            stack.callback(signal_group, service, signal.SIGKILL)
            return service

        yield start


def signal_group(made, number):
    with suppress(ProcessLookupError):
        os.killpg(made.process.pid, number)


def serving(made):
    made.connect()
    return made.ready()


def named(processes, word):
    """The oldest whose program, or one of its first two arguments, has this name."""
    return next(p for p in processes if word in [Path(part).name for part in p.cmdline()[:3]])


def assert_all_end(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    eventually(lambda: not any(map(is_alive, processes)), timeout=15)


@pytest.mark.parametrize(
    ("router", "program", "given"),
    [("valhalla", "valhalla_service", {}), ("osrm", "osrm-routed", {"ROUTER": "osrm"})],
)
def test_it_serves_on_the_streets_until_ctrl_c(make, tmp_path, router, program, given):
    extract = shutil.copy(monaco(), tmp_path / "l'été à monaco.osm.pbf")
    with socket.create_server(("127.0.0.1", 0)) as another_program:
        taken = {f"{router.upper()}_PORT": another_program.getsockname()[1]}
        stale = {"osrm_url": f"http://127.0.0.1:{unused_port()}"}
        made = serving(make(MAP=extract, settings=stale, **given, **taken))
    solution = made.client.post(
        "/v1/solve", json=deliveries(monaco_places(3), geometry=True)
    ).json()
    assert solution["travel_source"] == router and solution["tours"][0]["geometry"]

    processes = made.descendants()
    sockets = named(processes, program).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    signal_group(made, signal.SIGINT)
    made.await_log('"message": "Stopping"')
    made.process.wait(15)
    assert_all_end(processes)
    assert "has ended" not in "".join(made.log)


@pytest.mark.parametrize(
    ("victim", "message"),
    [
        ("valhalla_service", "Valhalla has ended with status -9"),
        ("app", "The service has ended, so Valhalla is stopped too"),
        ("with_router.py", "Killed"),
    ],
)
def test_when_one_dies_all_end(make, victim, message):
    made = serving(make())
    processes = made.descendants()
    named(processes, victim).kill()
    assert made.process.wait(15) != 0
    assert_all_end(processes)
    eventually(lambda: message in "".join(made.log))


def test_a_map_is_prepared_again_only_if_that_was_interrupted(make, venv, tmp_path):
    extract = shutil.copy(monaco(), tmp_path / "again.osm.pbf")
    folder = venv / "maps/valhalla/again.osm.pbf"
    made = make(MAP=extract)
    eventually((folder / "tiles").exists)
    processes = made.descendants()
    signal_group(made, signal.SIGINT)
    made.process.wait(15)
    assert_all_end(processes)
    assert not (folder / "prepared").exists()

    times = set()
    for _ in range(2):
        port = unused_port()
        alone = make("roads", MAP=extract, ROUTER="valhalla", VALHALLA_PORT=port)
        times.add(answer_of(f"http://127.0.0.1:{port}/status")["tileset_last_modified"])
        times.add((folder / "prepared").stat().st_mtime_ns)
        signal_group(alone, signal.SIGKILL)
    assert len(times) == 2


def test_make_roads_serves_osrm(make):
    port = unused_port()
    make("roads", OSRM_PORT=port)
    assert answer_of(f"http://127.0.0.1:{port}/nearest/v1/car/7.42,43.73")["code"] == "Ok"


def answer_of(url):
    def ask():
        with suppress(httpx.TransportError):
            return httpx.get(url, trust_env=False).json()

    return eventually(ask, timeout=120)


@pytest.mark.parametrize(
    ("content", "given", "message"),
    [
        (None, {}, "town.osm.pbf is not a file"),
        (b"<html>Not found</html>", {}, "PBF error"),
        (b"", {"ROUTER": "google"}, "ROUTER is osrm or valhalla"),
    ],
)
def test_bad_input_is_named_and_nothing_is_served(make, tmp_path, content, given, message):
    if content is not None:
        (tmp_path / "town.osm.pbf").write_bytes(content)
    made = make(MAP=tmp_path / "town.osm.pbf", **given)
    assert made.process.wait(60) != 0
    eventually(lambda: message in "".join(made.log), timeout=2)
    assert "Listening" not in "".join(made.log)
