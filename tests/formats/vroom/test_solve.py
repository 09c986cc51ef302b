"""Small requests that can be worked by hand. Places are on a line, 100 s apart."""

import polyline
import pytest

from app.formats.vroom import solve
from app.formats.vroom.errors import Code, VroomError
from app.schema.limits import Limits
from app.travel.engines.osrm import Osrm
from tests.support.roads import (
    AT_SEA,
    CASINO,
    ask_osrm,
    monaco_places,
    osrm_url,
    relay_to,
    unused_port,
)

LINE = [[100 * abs(a - b) for b in range(4)] for a in range(4)]
VAN = {"id": 1, "start_index": 0}
JOB = {"id": 1, "location_index": 1}
SHIPMENT = {"pickup": {"id": 1, "location_index": 2}, "delivery": {"id": 1, "location_index": 3}}
THE_JOB = {"type": "job", "id": 1}
EMPTY_AT_ONCE = {"capacity": [2], "breaks": [{"id": 9, "max_load": [0], "time_windows": [[0, 50]]}]}
CRANE = VAN | {"id": 2, "type": "crane", "costs": {"fixed": 1000}}


def request(van=None, job=None, **rest):
    vehicles, jobs = [VAN | (van or {})], [JOB | (job or {})]
    return {"vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": LINE}}} | rest


def served(answer):
    return [[(s["type"], s["id"]) for s in route["steps"][1:-1]] for route in answer["routes"]]


def test_old_keys_whole_floats_and_unknown_keys_are_read(ask):
    old = request({"capacity": [2.0], "colour": "red"}, {"amount": [2], "service": 60.0})
    old["matrix"] = old.pop("matrices")["car"]["durations"]
    summary = ask(old)["summary"]
    assert (summary["cost"], summary["service"], summary["delivery"]) == (100, 60, [2])


def test_nulls_are_absent_and_numbers_may_be_text(ask):
    van = {"description": None, "capacity": None, "speed_factor": "2"}
    summary = ask(request(van, {"service": "60", "setup": None}, shipments=None))["summary"]
    assert (summary["cost"], summary["service"], summary["setup"]) == (50, 60, 0)


@pytest.mark.parametrize(("priority", "left_out"), [(19, ["job"]), (21, ["pickup", "delivery"])])
def test_a_shipments_priority_counts_twice(ask, priority, left_out):
    shipments = [SHIPMENT | {"priority": 10}]
    answer = ask(request({"max_tasks": 2}, {"priority": priority}, shipments=shipments))
    assert [task["type"] for task in answer["unassigned"]] == left_out


@pytest.mark.parametrize("step", [1, -1])
def test_of_two_plans_that_cost_the_same_the_one_with_fewer_routes_wins(ask, step):
    vehicles = [{"id": 1, "start_index": 0}, {"id": 2, "start_index": 3}][::step]
    jobs = [JOB, {"id": 2, "location_index": 2}][::step]
    summary = ask(request(jobs=jobs, vehicles=vehicles))["summary"]
    assert (summary["cost"], summary["routes"]) == (200, 1)


def test_per_task_hour_steers_the_choice_of_vehicle(ask):
    near = {"id": 1, "end_index": 1, "costs": {"per_task_hour": 3600}}
    far = {"id": 2, "start_index": 3}
    for service, vehicle, cost in ((150, 1, 150), (250, 2, 200)):
        [route] = ask(request(job={"service": service}, vehicles=[near, far]))["routes"]
        assert (route["vehicle"], route["cost"]) == (vehicle, cost)


def test_per_task_hour_tells_apart_the_tasks_at_one_place(ask):
    vans = [VAN | {"max_tasks": 1, "costs": {"per_task_hour": rate}} for rate in (3600, 7200)]
    vans[1]["id"] = 2
    for services in ((10, 500), (500, 10)):
        jobs = [JOB | {"id": number, "setup": 5, "service": s} for number, s in enumerate(services)]
        answer = ask(request(jobs=jobs, vehicles=vans))
        assert [route["service"] for route in answer["routes"]] == [500, 10]


@pytest.mark.parametrize(
    ("options", "seconds"),
    [
        ({}, 3600),
        ({"x": 9, "l": 7}, 7),
        ({"x": 4}, 1 / 2),
        ({"x": 0}, 1 / 32),
        ({"x": 4, "l": 0}, 0),
    ],
)
def test_exploration_and_limit_shorten_the_search(ask, monkeypatch, options, seconds):
    steered = []
    monkeypatch.setattr(solve.Search, "best_routes", lambda *call: steered.append(call[1]) or {})
    ask(request(), **options)
    [steering] = steered
    assert seconds <= steering.time_ceiling <= seconds + steering.time_spent


def test_times_per_type_hold_where_the_eligible_vehicles_agree(ask):
    vehicles = [VAN | {"type": "crane", "skills": [7]}, VAN | {"id": 2}]
    job = {"service": 10, "service_per_type": {"crane": 99}, "skills": [7]}
    assert ask(request(job=job, vehicles=vehicles))["summary"]["service"] == 99


@pytest.mark.parametrize("key", ["setup", "service"])
@pytest.mark.parametrize(("shift_end", "vehicle", "work"), [(600, 1, 500), (599, 2, 20)])
def test_a_dearer_type_serves_what_only_it_is_quick_enough_for(ask, key, shift_end, vehicle, work):
    vehicles = [each | {"time_window": [0, shift_end]} for each in (VAN, CRANE)]
    answer = ask(request(job={key: 500, f"{key}_per_type": {"crane": 20}}, vehicles=vehicles))
    [route] = answer["routes"]
    assert (route["vehicle"], route[key], answer["unassigned"]) == (vehicle, work, [])


def test_both_halves_of_a_shipment_take_their_vehicles_times(ask):
    slow = {"service": 500, "service_per_type": {"crane": 20}}
    shipments = [{half: step | slow for half, step in SHIPMENT.items()}]
    vehicles = [each | {"time_window": [0, 1000]} for each in (VAN, CRANE)]
    [route] = ask(request(jobs=[], shipments=shipments, vehicles=vehicles))["routes"]
    assert [step["arrival"] for step in route["steps"]] == [0, 200, 320, 340]


def test_a_task_with_several_times_counts_once_and_keeps_its_priority(ask):
    vehicles = [each | {"max_tasks": 1} for each in (VAN, CRANE)]
    typed = {"service_per_type": {"crane": 20}}
    jobs = [JOB | typed | {"priority": 4}, JOB | {"id": 2, "priority": 5}]
    jobs += [JOB | typed | {"id": 3, "priority": 6}]
    answer = ask(request(jobs=jobs, vehicles=vehicles))
    assert (answer["summary"]["priority"], [task["id"] for task in answer["unassigned"]]) == (
        11,
        [1],
    )


def test_steps_are_checked_at_their_own_vehicles_times(ask):
    job = {"service": 500, "service_per_type": {"crane": 20}}
    planned = {"time_window": [0, 200], "steps": [THE_JOB]}
    assert ask(request(job=job, vehicles=[VAN, CRANE | planned]))["unassigned"] == []
    with pytest.raises(VroomError, match=r"invalid \(time_window\)"):
        ask(request(job=job, vehicles=[CRANE, VAN | planned]))


def test_too_many_times_by_type_give_code_4(ask):
    times = {str(number): number for number in range(11)}
    vehicles = [VAN | {"type": name} for name in times]
    with pytest.raises(VroomError, match="times by vehicle type") as caught:
        ask(request(job={"setup_per_type": times}, vehicles=vehicles), limits=Limits(max_orders=1))
    assert caught.value.code == Code.TOO_LARGE


@pytest.mark.parametrize(("key", "position"), [("delivery", 1), ("pickup", 0)])
def test_a_break_is_taken_where_the_load_allows(ask, key, position):
    van = {"capacity": [2], "breaks": [{"id": 9, "service": 30, "max_load": [1]}]}
    [steps] = served(ask(request(van, {key: [2]})))
    assert steps.index(("break", 9)) == position


def test_a_job_that_would_be_aboard_during_a_break_is_left_out(ask):
    jobs = [JOB | {"delivery": [1]}, JOB | {"id": 2, "pickup": [1]}]
    assert served(ask(request(EMPTY_AT_ONCE, jobs=jobs))) == [[("break", 9), ("job", 2)]]


def test_steps_are_only_a_starting_point(ask):
    jobs = [JOB, {"id": 2, "location_index": 2}]
    answer = ask(request({"steps": [{"type": "job", "id": 2}, THE_JOB]}, jobs=jobs))
    assert served(answer) == [[("job", 1), ("job", 2)]]


def test_plan_mode_keeps_forced_times_and_reports_what_they_break(ask):
    van = {
        "type": "crane",
        "capacity": [5],
        "breaks": [{"id": 9, "service": 30, "max_load": [0]}, {"id": 10}],
        "steps": [{"type": "break", "id": 9}, THE_JOB | {"service_at": 500}],
    }
    job = {"delivery": [1], "time_windows": [[0, 450]], "service_per_type": {"crane": 7}}
    [route] = ask(request(van, job), c=True)["routes"]
    assert [step["arrival"] for step in route["steps"]] == [370, 370, 500, 507]
    assert route["violations"] == [
        {"cause": "max_load"},
        {"cause": "delay", "duration": 50},
        {"cause": "missing_break"},
    ]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (request(vehicles=[]), "/vehicles: "),
        (request(jobs=[]), "needs a job or a shipment"),
        (request(jobs=[JOB, JOB]), "/jobs/1: duplicate job id 1"),
        (request(jobs=[{"id": 1}]), "/jobs/0: needs a location"),
        (request(vehicles=[{"id": 1}]), "/vehicles/0: needs a start or an end"),
        (request(job={"id": "1"}), "/jobs/0/id: "),
        (request(job={"service": True}), "/jobs/0/service: expected a whole number"),
        (request({"speed_factor": "nan"}), "/vehicles/0/speed_factor: "),
        (request(job={"location": ["inf", 0]}), "/jobs/0/location/0: "),
        (request(job={"service": 1.5}), "/jobs/0/service: "),
        (request(job={"priority": 101}), "/jobs/0/priority: "),
        (request(job={"time_windows": [[5, 1]]}), "ends before it starts"),
        (request(job={"time_windows": [[0, 5], [5, 9]]}), "overlap"),
        (request(job={"delivery": [1]}), "/jobs/0/delivery: has length 1"),
        (request(job={"location_index": 4}), "outside a matrix of 4 rows"),
        (request(job={"location_index": None, "location": CASINO}), "needs an index"),
        (request(matrices={}), "there are no matrices"),
        (request(matrices={"car": {"durations": [[0, 1], [1]]}}), "not square"),
        (request(matrices={"car": {"distances": LINE}}), "distances but no durations"),
        (request({"profile": "bike"}), "needs coordinates"),
        (request({"costs": {"per_km": 1}}), "needs coordinates"),
        (request({"speed_factor": 6}), "/vehicles/0/speed_factor: "),
        (request({"time_window": [0, 9], "breaks": [{"id": 1, "service": 10}]}), "do not fit"),
        (request({"steps": [THE_JOB, THE_JOB]}), "job 1 is unknown, or planned twice"),
        (request({"steps": [THE_JOB, {"type": "start"}]}), "out of place"),
        (request({"steps": [THE_JOB], "time_window": [0, 99]}), "invalid (time_window)"),
        (request({"steps": [THE_JOB]}, {"skills": [1]}), "invalid (skills)"),
        (
            request({"steps": [THE_JOB | {"service_before": 99}]}, options={"c": True}),
            "cannot keep",
        ),
        (
            request(
                {"costs": {"per_hour": 1}}, matrices={"car": {"durations": LINE, "costs": LINE}}
            ),
            "/vehicles/0/costs/per_hour: ",
        ),
        (
            request(EMPTY_AT_ONCE | {"steps": [THE_JOB]}, {"delivery": [1]}),
            "/vehicles/0/steps: the route is invalid (breaks)",
        ),
    ],
)
def test_input_errors_name_their_place(ask, bad, message):
    with pytest.raises(VroomError) as caught:
        ask(bad)
    assert caught.value.code == Code.INPUT
    assert message in caught.value.message


@pytest.mark.parametrize("limit", ["max_orders", "max_vehicles", "max_matrix_cells"])
def test_limits_give_code_4(ask, limit):
    with pytest.raises(VroomError) as caught:
        ask(request(vehicles=[VAN, VAN], shipments=[SHIPMENT]), limits=Limits(**{limit: 1}))
    assert caught.value.code == Code.TOO_LARGE


def in_monaco(places, start=CASINO):
    jobs = [{"id": number, "location": place} for number, place in enumerate(places)]
    return {"vehicles": [{"id": 1, "start": start, "breaks": [{"id": 1}]}], "jobs": jobs}


def test_coordinates_take_osrms_figures_and_streets(ask):
    answer = ask(in_monaco([*monaco_places(6), AT_SEA]), Osrm({"": osrm_url()}), g=True)
    assert answer["unassigned"] == [{"id": 6, "type": "job", "location": list(AT_SEA)}]
    [route] = answer["routes"]
    path = [step["location"] for step in route["steps"] if "location" in step]
    [real] = ask_osrm(osrm_url(), "route", path, "overview=full&continue_straight=false")["routes"]
    assert route["duration"] == pytest.approx(real["duration"], abs=4)
    assert route["distance"] == pytest.approx(real["distance"], rel=0.01)
    streets = zip(*polyline.decode(route["geometry"]), strict=True)
    real_streets = zip(*polyline.decode(real["geometry"]), strict=True)
    for ours, theirs in zip(streets, real_streets, strict=True):
        assert (min(ours), max(ours)) == pytest.approx((min(theirs), max(theirs)), abs=2e-5)


def test_routing_errors_give_code_3(ask):
    fine, swapped = in_monaco(monaco_places(1)), in_monaco(monaco_places(1), start=CASINO[::-1])
    with relay_to(osrm_url()) as cut:
        cut.tamper = lambda _, answer: (200, answer | {"durations": [[0, None], [None, 0]]})
        for body, osrm, message in (
            (fine, None, "needs a router .TOURWRIGHT_OSRM_URL or"),
            (fine, Osrm({"": f"http://127.0.0.1:{unused_port()}"}), "OSRM is unavailable"),
            (fine, Osrm({"": cut.url}), "no route to or from"),
            (swapped, Osrm({"": osrm_url()}), "/vehicles/0/start: .* swapped"),
        ):
            with pytest.raises(VroomError, match=message) as caught:
                ask(body, osrm)
            assert caught.value.code == Code.ROUTING
