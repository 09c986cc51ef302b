"""Runs a router for a map extract on loopback, and `tourwright serve` with it. Both end together.

This is `make run MAP=...`. Without the service it is `make roads`.
"""

import argparse
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parents[1]
LOOPBACK = "127.0.0.1"
STOP_TIMEOUT = 10.0  # seconds; the service has left by then
TABLE_SIZES = {"osrm": 500, "valhalla": 400}  # unless the settings give one
URL_SETTINGS = ("TOURWRIGHT_OSRM_URL", "TOURWRIGHT_VALHALLA_URL")


@dataclass(frozen=True)
class Router:
    name: str
    command: list[str]
    port: int
    url: str  # as the setting has it
    quiet: Sequence[str] = ()  # flags that keep each request's places out of its log


def osrm(extract: str, folder: Path, port: int, profile: str) -> Router:
    flags = ["--ip", LOOPBACK, "--port", str(port), "--max-table-size", "1000"]
    command = [str(CHECKOUT / "osrm/serve"), extract, profile, str(folder), *flags]
    url = f"{profile}=http://{LOOPBACK}:{port}"
    return Router("OSRM", command, port, url, quiet=["--verbosity", "WARNING"])


def valhalla(extract: str, folder: Path, port: int, _: str) -> Router:
    listen = f"--httpd-service-listen=tcp://{LOOPBACK}:{port}"
    command = [str(CHECKOUT / "valhalla/serve"), extract, str(folder / "valhalla"), listen]
    return Router("Valhalla", command, port, f"http://{LOOPBACK}:{port}")


ROUTERS = {"osrm": osrm, "valhalla": valhalla}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--router", choices=ROUTERS, required=True)
    parser.add_argument("--map", type=Path, required=True)
    parser.add_argument("--profile", choices=["car", "bicycle", "foot"], required=True)
    parser.add_argument("--port", type=int, required=True)
    parser.add_argument("--venv", type=Path, required=True, help="has the router and its maps")
    parser.add_argument("service", nargs="*", help="the service's command, after --")
    given = parser.parse_args()

    venv, extract = given.venv.absolute(), str(given.map.expanduser().absolute())
    programs = [venv / given.router / given.router / "bin", Path(sys.executable).parent]
    os.environ["PATH"] = os.pathsep.join([*map(str, programs), os.environ["PATH"]])
    port = _free_port(given.port) if given.service else given.port
    router = ROUTERS[given.router](extract, venv / "maps", port, given.profile)
    if not given.service:
        os.execv(router.command[0], router.command)

    log = venv / "maps" / f"{given.router}-{port}.log"
    log.parent.mkdir(exist_ok=True)
    _say(f"Starting {router.name}, whose log is {log}. A new map is prepared first.")
    return _run_both(router, given.service, log)


def _run_both(router: Router, service_command: Sequence[str], log: Path) -> int:
    interrupted = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: interrupted.set())

    def wait_until(has_happened: Callable[[], bool]) -> None:
        while not (interrupted.is_set() or server.poll() is not None or has_happened()):
            time.sleep(0.05)

    with _process_group() as start, log.open("wb") as output:
        server = start([*router.command, *router.quiet], stdout=output, stderr=output)
        wait_until(lambda: _listens(router.port))
        if not interrupted.is_set() and server.poll() is None:
            _say(f"{router.name} is ready: {_setting(router, 'URL')}={router.url}")
            service = start(service_command, env=_environment(router))
            wait_until(lambda: service.poll() is not None)
            if (status := service.poll()) is not None and not interrupted.is_set():
                _say(f"The service has ended, so {router.name} is stopped too.")
                return status if status >= 0 else 128 - status
            # The service goes first: it still draws the tours of the requests that it answers.
            service.terminate()
            with suppress(subprocess.TimeoutExpired):
                service.wait(STOP_TIMEOUT)
    if interrupted.is_set():
        return 0
    with log.open(errors="replace") as lines:
        last = "".join(deque(lines, maxlen=5)).rstrip()
    _say(f"{router.name} has ended with status {server.returncode}. The end of its log:\n{last}")
    return 1


@contextmanager
def _process_group() -> Iterator[Callable[..., subprocess.Popen[bytes]]]:
    """Starts processes that Ctrl-C does not reach, and that cannot outlive this one."""
    # Its input ends when this process does, even by SIGKILL.
    guard = subprocess.Popen(["sh", "-c", "read _; kill 0"], stdin=subprocess.PIPE, process_group=0)
    members = [guard]

    def start(command: Sequence[str], **options: Any) -> subprocess.Popen[bytes]:
        members.append(
            subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=guard.pid, **options)
        )
        return members[-1]

    try:
        yield start
    finally:
        os.killpg(guard.pid, signal.SIGKILL)
        for member in members:
            member.wait()


def _environment(router: Router) -> dict[str, str]:
    """The map's router takes the place of any that the settings name."""
    variables = {name: value for name, value in os.environ.items() if name not in URL_SETTINGS}
    table_size = _setting(router, "TABLE_SIZE")
    variables[table_size] = variables.get(table_size) or str(TABLE_SIZES[router.name.lower()])
    return variables | {_setting(router, "URL"): router.url}


def _setting(router: Router, name: str) -> str:
    return f"TOURWRIGHT_{router.name.upper()}_{name}"


def _free_port(preferred: int) -> int:
    """Or another program's server would be taken for the router."""
    with suppress(OSError), socket.create_server((LOOPBACK, preferred)) as probe:
        return int(probe.getsockname()[1])
    with socket.create_server((LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def _say(message: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        print(message, file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
