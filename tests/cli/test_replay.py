import io
import json
import signal
import sys

import pytest

from app.cli import main
from app.cli.terminal import ProgressLine
from tests.support.line import as_body, order, problem, stop, van

TWO_ORDERS = problem(
    order("A", 10, 20, placed_at=0),
    order("B", 30, stop(40, [0, 55]), placed_at=42),
    vehicles=[van(shift=[0, 500])],
)
# A is given to `near` for the time 100. Once B needs `near` then, A is better off with `far`.
A_CHANGE = problem(
    order("A", stop(10, [100, 100]), placed_at=0),
    order("B", stop(-10, [100, 100]), placed_at=5, vehicle="near", penalty=500),
    vehicles=[van("near", shift=[0, 500]), van("far", 50, shift=[0, 500])],
)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *flags):
        (tmp_path / "day").write_bytes(as_body(content))
        status = main(["replay", "day", "--seed=1", "--max-iterations=50", *flags])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def outcome(run):
    return lambda *given: json.loads(run(*given, "--json")[1])


def test_nobody_sets_out_for_an_order_before_it_is_placed(run):
    status, out, _ = run(TWO_ORDERS | {"lateness": {"cost": 1}})
    assert status == 0
    assert out.splitlines() == [
        "The day, planned 2 times",
        "  Served      2, by 1 of 1 vehicles",
        "  Unassigned  0",
        "  Waits       mean 20, median 20, 90% within 20, longest 20",
        "  Late        1: mean 7, median 7, 90% within 7, longest 7",
        "  Violations  0",
        "  Distance    40",
        "  Travel      40",
        "  Changes     0 of vehicle, 0 of time",
    ]


def test_an_order_waits_for_the_next_interval(outcome):
    assert outcome(TWO_ORDERS, "--interval=25")["waits"]["longest"] == 28


def test_a_violation_still_counts_once_it_is_past(outcome):
    longer = TWO_ORDERS | {"orders": [*TWO_ORDERS["orders"], order("C", 50, placed_at=200)]}
    figures = outcome(longer)
    assert (figures["violations"], figures["lateness"]["longest"]) == (1, 7)


@pytest.mark.parametrize(("terms", "overtime"), [({"from": 50}, 12), ({"after": 60}, 2)])
def test_overtime_is_that_of_the_whole_day(outcome, terms, overtime):
    fleet = [van(shift=[0, 500], overtime=terms | {"cost": 1})]
    assert outcome(TWO_ORDERS | {"vehicles": fleet})["overtime"] == overtime


@pytest.mark.parametrize(("begins", "minutes"), [("01:00", 30), ("23:00", 150), ("02:00", 0)])
def test_a_clock_time_of_overtime_lies_within_a_night_shift(outcome, begins, minutes):
    night = van(shift=["22:00", "06:00"], overtime={"from": begins, "cost": 1})
    long_job = order("A", stop(10, ["22:30", "22:30"], service=3 * 3600), placed_at="22:00")
    day = problem(long_job, vehicles=[night]) | {"date": "2027-03-04", "timezone": "Europe/Paris"}
    figures = outcome(day)
    assert figures["overtime"] == 60 * minutes == figures["solution"]["costs"]["overtime"]


def test_overtime_is_only_time_on_duty(outcome):
    fleet = [van(shift=[0, 500], overtime={"from": 50, "cost": 1})]
    assert outcome(problem(order("A", 10, placed_at=100), vehicles=fleet))["overtime"] == 10


def test_a_promised_wait_replaces_the_windows_in_the_report(outcome):
    late = outcome(TWO_ORDERS | {"promised_wait": 18})["lateness"]
    assert (late["count"], late["longest"]) == (2, 2)


@pytest.mark.parametrize(
    ("flag", "moved"),
    [
        ("--change-cost=0", 1),
        ("--change-cost=1000", 0),
        ("--keep=vehicles", 0),
        ("--freeze=200", 0),
        ("--every-nth-vehicle=2", 0),
    ],
)
def test_settings_reach_each_plan(outcome, flag, moved):
    figures = outcome(A_CHANGE, flag)
    assert (figures["moved"], figures["served"]) == (moved, 1 + moved)


def test_clock_times_are_replayed_in_minutes(run):
    late = order("late", 600, 1200, placed_at="09:02")
    request = problem(order("early", 0), late, vehicles=[van(shift=["09:00", "12:00"])])
    _, out, _ = run(request, "--date=2027-03-02", "--timezone=Europe/Berlin")
    assert "planned 2 times" in out and "mean 23.0 min" in out


def test_a_terminal_is_shown_the_progress(run, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    run(TWO_ORDERS)
    assert " 50%  Plan 1 of 2, at 0" in terminal.getvalue()


def test_ctrl_c_reports_the_day_so_far(run, monkeypatch):
    monkeypatch.setattr(ProgressLine, "note", lambda *_: signal.raise_signal(signal.SIGINT))
    status, out, _ = run(TWO_ORDERS)
    assert status == 0 and out.startswith("Stopped after 1 of 2 plans")


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--interval=-1", "day: --interval: Expected 0 or more"),
        ("--interval=5 min", "day: --interval: The file's times have no known unit"),
        ("--freeze=long", "day: --freeze: Expected a number, or a duration"),
        ("--keep=all", "day: /live/keep: "),
        ("--change-cost=-1", "day: /live/change_cost: "),
    ],
)
def test_a_bad_setting_is_named(run, flag, message):
    status, out, err = run(TWO_ORDERS, flag)
    assert (status, out) == (2, "") and err.startswith(message)
