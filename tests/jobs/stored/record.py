"""Records a database of each kind in today's format: `python -m tests.jobs.stored.record`.

Run it once for each new format. A recording is never changed: it stands for users' data.
"""

import re
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from app.jobs.tables import FORMAT
from benchmarks.load.receiver import Receiver
from benchmarks.problems.planted import plant
from benchmarks.servers.postgres import Postgres, program_folders
from benchmarks.servers.service import Service, eventually
from tests.support import needs
from tests.support.workloads import QUICK, cancel, ended, first_solution

FOLDER = Path(__file__).parent
API_KEY = "recorded-key"


def fill(database_url):
    """Leaves a finished, an interrupted, a cancelled and a waiting job, in that order.

    The first has had its webhook, and the third is still owed one.
    """
    settings = {"database_url": database_url, "workers": 1, "api_keys": API_KEY}
    with Receiver() as receiver, Service(**settings, **receiver.settings) as service:
        service.ready().client.headers["Authorization"] = f"Bearer {API_KEY}"
        hooked = QUICK | {"name": "Monday", "webhook": {"url": receiver.url}}
        ended(service, service.submit(hooked, {"Idempotency-Key": "finished"}))
        service.await_log("Webhook delivered")
        receiver.answer = lambda _: 503
        interrupted = service.submit(plant(12, 2000, vehicles=2) | {"options": {"time_limit": 1}})
        cancelled = cancel(service, service.submit(hooked))["id"]
        eventually(lambda: service.job(cancelled)["webhook"]["error"])
        service.submit(QUICK)
        first_solution(service, interrupted)


def record(kind, script):
    with (FOLDER / f"format-{FORMAT}.{kind}.sql").open("x") as file:
        file.write(script)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        fill(f"sqlite:///{folder}/jobs.sqlite")
        with closing(sqlite3.connect(f"{folder}/jobs.sqlite")) as database:
            record("sqlite", "".join(f"{line}\n" for line in database.iterdump()))
    with Postgres(needs.program("pg_ctl", also_in=program_folders())) as postgres:
        fill(url := postgres.create_database())
        dump = subprocess.check_output(["pg_dump", "--no-owner", "--inserts", url], text=True)
        record("postgresql", re.sub(r"^(--.*|\\.*|)\n", "", dump, flags=re.MULTILINE))
