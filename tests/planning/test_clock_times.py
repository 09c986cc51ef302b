"""With `date` and `timezone`, a time may be a clock time."""

import pytest

from tests.support.line import order, problem, stop, van, worked_out


def day(window, date="2027-03-02", **vehicle):
    request = problem(order("A", stop(60, window)), vehicles=[van(**vehicle)])
    return worked_out(request | {"date": date, "timezone": "Europe/Berlin"}, van="+A")


def visit(solution):
    _, pickup = solution["tours"][0]["stops"]
    return pickup["start"], pickup["violations"]


@pytest.mark.parametrize(
    "time", ["13:00", "13:00:00", "1 pm", "1:00PM", "12:00Z", "2027-03-02T13:00"]
)
def test_a_clock_time_is_on_the_date(time):
    assert visit(day([time, "14:00"])) == ("2027-03-02T13:00:00+01:00", [])


@pytest.mark.parametrize("window", [["23:00", "01:00"], ["23:00", "25:00"], [None, "25:00"]])
def test_a_window_may_run_past_midnight(window):
    solution = day(window, shift=["2027-03-03T01:00", None])
    assert visit(solution) == ("2027-03-03T01:01:00+01:00", [{"kind": "time_window", "excess": 60}])


def test_a_night_is_an_hour_shorter_when_the_clocks_go_forward():
    solution = day(["30:00", None], "2027-03-27", shift=["22:00", "06:00"], fixed_departure=True)
    assert visit(solution) == ("2027-03-28T06:00:00+02:00", [])
    assert solution["tours"][0]["duration"] == 7 * 3600


@pytest.mark.parametrize("date", ["2027-03-02", "2027/03/02"])
def test_a_date_alone_starts_the_day_at_midnight(date):
    assert visit(day([None, None], date)) == ("2027-03-02T00:01:00+01:00", [])


def test_a_window_that_was_meant_for_the_night_after_earns_a_warning():
    [warning] = day(["02:00", "03:00"], shift=["22:00", "06:00"])["warnings"]
    assert "before any shift begins" in warning and "'27:00'" in warning
