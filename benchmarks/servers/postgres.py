"""A throwaway PostgreSQL server on loopback, for benchmarks and tests."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path
from typing import Self

import psycopg


def program_folders() -> list[Path]:
    """Where Debian and Ubuntu keep the server's programs, off the PATH. The newest comes first."""
    return sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)


class Postgres:
    def __init__(self, pg_ctl: Path) -> None:
        self._pg_ctl = pg_ctl
        self._user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        self._folder = Path(tempfile.mkdtemp(prefix="tourwright-postgres-"))
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = free.getsockname()[1]

    def __enter__(self) -> Self:
        self._control("init", "-o", "--username=tourwright --auth=trust --no-sync --encoding=UTF8")
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.crash()
        shutil.rmtree(self._folder)

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self._port} -k {self._folder}"
        self._control("start", "-o", options, "-l", str(self._folder / "log"))

    def crash(self) -> None:
        self._control("stop", "-m", "immediate")

    def execute(self, *statements: str) -> None:
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            for statement in statements:
                connection.execute(statement.encode())

    def create_database(self) -> str:
        """Its URL."""
        name = f"db_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name: str) -> str:
        return f"postgresql://tourwright@127.0.0.1:{self._port}/{name}"

    def _control(self, *arguments: str) -> None:
        subprocess.run(
            [self._pg_ctl, "-D", self._folder / "data", *arguments],
            cwd=self._folder,
            user=self._user,
            stdout=subprocess.DEVNULL,
            check=True,
        )
