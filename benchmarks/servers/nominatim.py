"""A throwaway Nominatim on loopback, for benchmarks and tests. `make nominatim` installs it.

To try addresses by hand: `python -m benchmarks.servers.nominatim MAP.osm.pbf`.
"""

import argparse
import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

import httpx
from psycopg.conninfo import conninfo_to_dict

from benchmarks.servers.postgres import Postgres, program_folders
from benchmarks.servers.service import START_TIMEOUT, eventually

PROGRAM = Path(sys.prefix, "nominatim", "bin", "nominatim")


@contextmanager
def serving(extract: Path, port: int = 0, log: IO[bytes] | None = None) -> Iterator[str]:
    """Imports the map extract, and yields the server's URL. `log` gets a line for each call."""
    with ExitStack() as stack:
        postgres = stack.enter_context(Postgres(program_folders()[0] / "pg_ctl"))
        postgres.execute(
            "ALTER SYSTEM SET fsync = off", "ALTER SYSTEM SET jit = off", "SELECT pg_reload_conf()"
        )
        login = conninfo_to_dict(postgres.create_database()) | {"dbname": "nominatim"}
        project = stack.enter_context(tempfile.TemporaryDirectory(prefix="nominatim-"))
        variables = os.environ | {
            "PYTHONPATH": "",
            "NOMINATIM_DATABASE_DSN": "pgsql:" + ";".join(f"{k}={v}" for k, v in login.items()),
            "NOMINATIM_DATABASE_WEBUSER": str(login["user"]),
        }
        flags = ["--offline", "--no-partitions", "--no-updates"]
        imported = subprocess.run(
            [PROGRAM, "import", "--osm-file", extract.resolve(), *flags],
            cwd=project,
            env=variables,
            capture_output=True,
            text=True,
        )
        if imported.returncode:
            raise RuntimeError(f"Nominatim's import failed:\n{imported.stderr}")

        with socket.create_server(("127.0.0.1", port)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        server = subprocess.Popen(
            [PROGRAM, "serve", "--server", address],
            cwd=project,
            env=variables,
            stdout=log or subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        stack.callback(server.wait)
        stack.callback(server.kill)
        eventually(lambda: _answers(server, f"http://{address}"), START_TIMEOUT)
        yield f"http://{address}"


def _answers(server: subprocess.Popen[bytes], url: str) -> bool:
    if server.poll() is not None:
        raise RuntimeError(f"Nominatim ended with status {server.returncode}")
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/status", trust_env=False).is_success
    return False


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Serves a map's addresses until Ctrl-C.")
    parser.add_argument("map", type=Path)
    parser.add_argument("--port", type=int, default=8088)
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print("Importing the map.", flush=True)
    with suppress(KeyboardInterrupt), serving(arguments.map, arguments.port) as served:
        print(f"TOURWRIGHT_GEOCODER_URL={served}", flush=True)
        signal.pause()
