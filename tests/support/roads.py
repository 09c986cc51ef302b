"""Real routers on Monaco's streets, and a relay in front of one that counts requests or fails.

`make osrm valhalla` installs their programs.
"""

import atexit
import json
import os
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import httpx

from tests.support import needs

CASINO = (7.4275, 43.7392)
AT_SEA = (7.43, 43.27)  # 50 km south of the harbour

_http = httpx.Client(limits=httpx.Limits(max_keepalive_connections=0))


def monaco_places(count, seed=0):
    """Distinct (lon, lat) pairs in town."""
    rng = random.Random(seed)
    along = [rng.random() for _ in range(count)]
    return [
        (round(7.412 + 0.02 * share, 6), round(43.729 + 0.017 * share + rng.random() / 300, 6))
        for share in along
    ]


def lat_lon(place):
    return {"lon": place[0], "lat": place[1]}


def deliveries(places, **options):
    """A problem: a round trip from the casino, with an order for each place."""
    return {
        "vehicles": [{"id": "van", "start": lat_lon(CASINO), "end": lat_lon(CASINO)}],
        "orders": [{"id": n, "delivery": {"location": lat_lon(p)}} for n, p in enumerate(places)],
        "options": {"seed": 1, "max_iterations": 100} | options,
    }


def unused_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@cache
def osrm_url(*flags, profile="car"):
    """A server that is started on first use, and lasts as long as the tests."""
    port = unused_port()
    address = ["--ip", "127.0.0.1", "--port", str(port), "--threads", "2"]
    return _serve("osrm", port, monaco(), profile, _work_folder(), *address, *flags)


@cache
def valhalla_url(*flags, extract=None):
    port = unused_port()
    address = f"--httpd-service-listen=tcp://127.0.0.1:{port}"
    return _serve("valhalla", port, extract or monaco(), _work_folder(), address, *flags)


def monaco():
    return needs.shared("data/roads/monaco.osm.pbf")


def programs_of(router):
    server = {"osrm": "osrm-routed", "valhalla": "valhalla_service"}[router]
    return needs.program(server, also_in=[Path(sys.prefix, router, router, "bin")]).parent


def _serve(router, port, *arguments):
    folders = [programs_of(router), Path(sys.executable).parent, os.environ["PATH"]]
    server = subprocess.Popen(
        [needs.ROOT / router / "serve", *arguments],
        env=os.environ | {"PATH": os.pathsep.join(map(str, folders))},
        stdout=subprocess.DEVNULL,
    )
    atexit.register(lambda: (server.kill(), server.wait()))
    url = f"http://127.0.0.1:{port}"
    while server.poll() is None:
        with suppress(httpx.TransportError):
            _http.get(url)
            return url
        time.sleep(0.02)
    raise RuntimeError(f"{router} ended with status {server.returncode}")


def ask_osrm(url, service, places, query=""):
    path = ";".join(f"{lon},{lat}" for lon, lat in places)
    return _http.get(f"{url}/{service}/v1/driving/{path}?{query}").raise_for_status().json()


def ask_valhalla(url, action, costing="auto", **places):
    body = {side: [*map(lat_lon, own)] for side, own in places.items()} | {"costing": costing}
    return _http.post(f"{url}/{action}", json=body, timeout=60).raise_for_status().json()


@cache
def _work_folder():
    folder = tempfile.mkdtemp(prefix="monaco-")
    atexit.register(shutil.rmtree, folder)
    return folder


def is_table(path):
    return "annotations=" in path or path == "/sources_to_targets"


class Relay(ThreadingHTTPServer):
    """Passes requests to the real server. `tamper(path, answer)` gives a status and an answer."""

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), _RelayHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.upstream = upstream
        self.paths = []
        self.bodies = []
        self.tamper = None

    def cells_asked(self):
        """Of OSRM's tables, but for those that only locate places."""
        tables = [parse_qs(urlsplit(path).query) for path in self.paths if is_table(path)]
        return sum(
            len(table["sources"][0].split(";")) * len(table["destinations"][0].split(";"))
            for table in tables
        )


class _RelayHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self._answer(_http.get(self.server.upstream + self.path))

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.paths.append(self.path)
        self.server.bodies.append(body)
        self._answer(_http.post(self.server.upstream + self.path, json=body, timeout=60))

    def _answer(self, real):
        status, answer = real.status_code, real.json()
        if self.server.tamper:
            status, answer = self.server.tamper(self.path, answer)
        with suppress(OSError):  # the client gave up
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


@contextmanager
def relay_to(upstream):
    with Relay(upstream) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()
