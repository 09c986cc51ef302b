"""What VROOM ignores in silence is ignored here too, with a warning."""

import pytest

from tests.formats.vroom.test_solve import JOB, LINE, THE_JOB, request


@pytest.mark.parametrize(
    ("sent", "words"),
    [
        (request(job={"time_window": [500, 600]}), "Did you mean 'time_windows'?"),
        (request({"time_windows": [[5, 6]]}), "/vehicles/0/time_windows: the key"),
        (request({"costs": {"per_mile": 1}}), "/vehicles/0/costs/per_mile: the key"),
        (request({"max_distance": 1}), "/vehicles/0/max_distance: ignored"),
        (request({"steps": [THE_JOB | {"service_at": 500}]}), "only in plan mode"),
        (request(matrix=LINE), "/matrix: ignored"),
        (request(matrices={"car": {"durations": LINE, "distance": LINE}}), "'distances'?"),
    ],
)
def test_a_field_without_effect_leaves_the_plan_and_earns_a_warning(ask, sent, words):
    answer, plain = ask(sent), ask(request())
    [warning] = answer["warnings"]
    assert words in warning
    assert answer["routes"] == plain["routes"]
    assert "warnings" not in plain


def test_a_key_on_every_job_earns_one_warning(ask):
    jobs = [JOB | {"id": number, "time_window": [0, 1]} for number in range(3)]
    [warning] = ask(request(jobs=jobs))["warnings"]
    assert warning.startswith("/jobs/0/time_window and 2 more: ")


def test_an_answers_steps_can_be_sent_back_without_a_warning(ask):
    [route] = ask(request())["routes"]
    assert "warnings" not in ask(request({"steps": route["steps"]}), c=True)
