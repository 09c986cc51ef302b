from app.cli.itinerary import write_itinerary
from app.schema.solution import Solution
from tests.support.line import as_body, order, problem, stop, van, worked_out


def itinerary(request, tour):
    return write_itinerary(Solution.model_validate_json(as_body(worked_out(request, van=tour))))


def test_numbers_are_shown_as_they_are():
    orders = order("A", 10, stop(30.5, [0, 20]), amount=2), order("B", 1, skills=["cold"])
    assert itinerary(problem(*orders, vehicles=[van(capacity=1)]), "+A -A").splitlines() == [
        "Vehicle van: duration 30.5, travel 30.5, distance 30.5",
        "  Stop      Order  Arrive  Start  Leave  Load",
        "  start                           0      0",
        "  pickup    A      10      10     10     2     ! 1 over capacity",
        "  delivery  A      30.5    30.5   30.5   0     ! 10.5 late",
        "",
        "Unassigned",
        "  B  skills  No vehicle has the skill 'cold'.",
        "",
        "Cost 30.5 (travel_time), 1 tour, 2 violations, 1 unassigned.",
    ]


def test_timestamps_are_shown_on_the_clock_and_metres_as_kilometres():
    fleet = [van(start={"lat": 0, "lon": 0}, shift=["2027-03-02T23:00Z", "2027-03-02T23:30Z"])]
    request = problem(order("A", {"lat": 0.3, "lon": 0}, amount={"kg": 2}), vehicles=fleet)
    title, _, start, pickup, *_ = itinerary(request, "+A").splitlines()
    assert title.endswith("on 2027-03-02: duration 1 h 19 min, travel 1 h 19 min, distance 33.4 km")
    assert start.split() == ["start", "23:00", "0", "kg"]
    assert pickup.endswith("00:19 on 03-03  2 kg  ! 49 min after the shift")


def test_an_id_cannot_command_the_terminal():
    assert "\\x1b[2J" in itinerary(problem(order("\x1b[2J", 1)), "+\x1b[2J")
