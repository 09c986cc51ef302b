"""Two workers that each believe a job to be theirs."""

from functools import partial

from app.jobs.attempt import Attempt
from app.jobs.database import Database
from app.jobs.queue import Queue
from app.jobs.store import JobStore
from app.pool.tasks import Found


def test_only_the_latest_turn_can_write(database_url):
    database = Database(database_url, workers=2)
    database.open()
    store = JobStore(database, Queue(database), max_queued=1)
    job_id = store.submit("owner", b"{}", None).summary.id
    begin = partial(Attempt.begin, database, lambda *_: None, job_id)

    earlier = begin(turn=1)
    earlier.publish(Found(b"in time", is_better=True), progress=0.25, time_spent=5)
    later = begin(turn=2)
    assert (later.number, later.solution, later.time_spent) == (2, b"in time", 5)

    taken_over = store.get("owner", job_id)
    earlier.publish(Found(b"too late", is_better=True), progress=0.5, time_spent=10)
    assert earlier.finish(Found(b"too late", is_better=True)) is None
    assert begin(turn=1) is None
    assert (earlier.is_wanted(), later.is_wanted()) == (False, True)
    assert store.get("owner", job_id) == taken_over
    assert later.finish(None) == "succeeded"
