import pytest

from tests.support.line import faults, order, problem, stop, van, worked_out


def times(solution):
    [tour] = solution["tours"]
    return [each.get("start", each.get("departure", each.get("arrival"))) for each in tour["stops"]]


def test_work_starts_in_the_first_window_that_is_still_open():
    untidy = stop(25, [60, 70], [0, 10], [40, 50], [5, 20], [40, 50])
    request = problem(order("A", untidy), vehicles=[van(shift=[1, 99], fixed_departure=True)])
    assert times(worked_out(request, van="+A")) == [1, 40]


@pytest.mark.parametrize("epoch", [1_800_000_000, 1_800_000_000_000])
def test_epoch_times_keep_their_decimals_and_their_limits(epoch):
    request = problem(
        order("A", stop(0.125, [0, epoch + 0.125]), stop(0.5, [epoch, epoch + 0.25])),
        vehicles=[van(shift=[epoch, None])],
    )
    solution = worked_out(request, van="+A -A")
    assert times(solution) == [epoch, epoch + 0.125, epoch + 0.5]
    assert [each["violations"] for each in solution["tours"][0]["stops"]] == [
        [],
        [],
        [{"kind": "time_window", "excess": 0.25}],
    ]


def test_a_limit_is_inclusive_despite_rounding():
    request = problem(order("A", stop(0.1, service=0.2), stop(0.1, [0, 0.3])))
    solution = worked_out(request, van="+A -A")
    assert solution["feasible"]
    assert times(solution)[-1] == 0.3


def test_timestamps_come_back_with_the_first_offset():
    request = problem(
        order("A", stop(600, ["2027-03-02T07:30Z", None])),
        vehicles=[van(shift=["2027-03-02T08:00+01:00", None])],
    )
    assert times(worked_out(request, van="+A")) == [
        "2027-03-02T08:20:00+01:00",
        "2027-03-02T08:30:00+01:00",
    ]


def test_a_tour_may_run_through_a_change_of_the_clocks():
    fleet = [van(shift=["2027-03-28T01:30", None])]
    request = problem(order("A", 3600), vehicles=fleet, timezone="Europe/Berlin")
    assert times(worked_out(request, van="+A")) == [
        "2027-03-28T01:30:00+01:00",
        "2027-03-28T03:30:00+02:00",
    ]


def test_without_a_shift_timestamps_start_early_enough_for_the_first_window():
    window = ["2027-03-02T09:00Z", "2027-03-02T09:00Z"]
    request = problem(order("A", stop(600, service="PT5M"), stop(1200, window)))
    assert times(worked_out(request, van="+A -A"))[0] == "2027-03-02T08:35:00Z"


def test_without_a_shift_there_is_time_for_all_work_that_has_only_a_deadline():
    orders = (order(name, stop(60, [None, "2027-03-02T09:00Z"], service=600)) for name in "ABC")
    assert worked_out(problem(*orders), van="+A +B +C")["feasible"]


def test_a_shift_with_only_an_end_leaves_time_for_the_tour():
    fleet = [van(end=0, shift=[None, "2027-03-02T09:00Z"])]
    assert worked_out(problem(order("A", 600, 60), vehicles=fleet), van="+A -A")["feasible"]


def test_the_least_and_greatest_dates_mean_no_bound():
    always = ["0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z"]
    request = problem(
        order("A", stop(60, always)), vehicles=[van(shift=["2027-03-02T08:00Z", None])]
    )
    assert times(worked_out(request, van="+A"))[-1] == "2027-03-02T08:01:00Z"


def test_a_plan_that_runs_off_the_calendar_is_refused():
    request = problem(order("A", 1e12), vehicles=[van(shift=["2027-03-02T08:00Z", None])])
    assert "years 1 to 9999" in faults(worked_out, request, van="+A")[""]
