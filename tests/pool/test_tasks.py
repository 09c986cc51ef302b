"""A job's problem is read once, where one process checks and solves it."""

import json
from unittest.mock import Mock

import pytest

from app.pool import tasks
from app.schema.decoding import Payload
from app.settings import Settings
from tests.support.line import as_body, order, problem


@pytest.mark.parametrize(("solved", "readings"), [("A", 0), ("B", 1), ("AA", 1)])
def test_only_the_job_that_was_checked_last_is_not_read_again(solved, readings, monkeypatch):
    bodies = {name: as_body(problem(order(name, 1, 2))) for name in "AB"}
    settings, channel = Settings(), Mock(should_stop=lambda: False)
    monkeypatch.setattr(tasks, "read_accepted", Mock(wraps=tasks.read_accepted))
    tasks.check_problem(Payload(bodies["A"], 1000), settings, False, channel)
    for name in solved:
        found = tasks.solve_job(bodies[name], settings, None, 0.0, channel)
        assert json.loads(found.solution)["tours"][0]["stops"][1]["order"] == name
    assert tasks.read_accepted.call_count == readings
