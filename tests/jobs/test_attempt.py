"""Two workers that each believe a job to be theirs."""

from functools import partial

from app.jobs.attempt import Attempt
from app.jobs.database import Database
from app.jobs.queue import Queue
from app.jobs.recovery import free_orphans
from app.jobs.store import JobStore, NewJob
from app.pool.tasks import Found


def test_only_the_latest_turn_can_write(database_url):
    database = Database(database_url, workers=2)
    database.open()
    store = JobStore(database, Queue(database), max_queued=1, max_queued_per_owner=None)
    job_id = store.submit(NewJob("job", "owner", b"{}")).summary.id
    begin = partial(Attempt.begin, database, lambda *_: None)

    earlier = begin("frozen host", "first ticket")
    earlier.publish(Found(b"in time", is_better=True), progress=0.25, time_spent=5)
    free_orphans(database, "other host", lambda: True)
    later = begin("other host", "second ticket")
    assert (later.number, later.solution, later.time_spent) == (2, b"in time", 5)

    taken_over = store.get("owner", job_id).to_json()
    earlier.publish(Found(b"too late", is_better=True), progress=0.5, time_spent=10)
    assert earlier.finish(Found(b"too late", is_better=True)) is None
    assert begin("frozen host", "first ticket") is None
    assert (earlier.is_wanted(), later.is_wanted()) == (False, True)
    assert store.get("owner", job_id).to_json() == taken_over
    assert later.finish(None) == "succeeded"
