"""Seeded requests that mix all features, with VROOM itself as the judge."""

import random
from itertools import groupby

import polyline
import pytest

from app.formats.vroom.day import Day
from app.formats.vroom.reading import validate_request
from app.formats.vroom.search_mode.routes import Search
from app.formats.vroom.tasks import Task, given_plans, tasks_of
from app.formats.vroom.travel import load_travel
from app.schema.limits import Limits
from app.travel.engines.osrm import Osrm
from benchmarks.vroom.problems import random_request
from tests.support import needs
from tests.support.roads import CASINO, monaco_places, osrm_url

needs.module("vroom")

from benchmarks.vroom.peer import (  # noqa: E402
    vroom_checks,
    vroom_drives,
    vroom_judges,
    vroom_solves,
    with_plan,
)

MOST_ORDERS = 14
TIMING = {"lead_time", "delay"}


def plain(value, without=("computing_times",)):
    """Comparable type for type, whatever order VROOM's hash sets are in."""
    if isinstance(value, dict):
        kept = {key: plain(each, without) for key, each in value.items() if key not in without}
        for key in ("violations", "unassigned"):
            if isinstance(kept.get(key), list):
                kept[key].sort(key=lambda entry: sorted(entry.items()))
        return kept
    return [plain(each, without) for each in value] if isinstance(value, list) else repr(value)


@pytest.mark.parametrize("seed", range(300))
def test_vroom_finds_our_routes_valid_at_our_times(seed, ask):
    request = random_request(seed, MOST_ORDERS)
    ours = ask(request)
    theirs = vroom_judges(request, ours)
    assert theirs["summary"]["violations"] == []
    # With a speed_factor, hundredths of a second are cut off at other steps.
    cut = ("arrival", "duration", "waiting_time", "distance", "cost")
    inexact = cut if any("speed_factor" in vehicle for vehicle in request["vehicles"]) else ()
    # Plan mode rounds costs that the default mode may cut.
    assert plain(ours, ("computing_times", "cost", "warnings", *inexact)) == plain(
        theirs, ("computing_times", "cost", *inexact)
    )
    assert ours["summary"]["cost"] == pytest.approx(theirs["summary"]["cost"], rel=0.005, abs=3)


@pytest.mark.parametrize("seed", range(300))
def test_vrooms_routes_get_vrooms_figures(seed):
    given = random_request(seed, MOST_ORDERS)
    theirs, _ = vroom_solves(given, exploration=0)
    limits = Limits()
    request = validate_request(with_plan(given, theirs), limits)
    tasks = tasks_of(request)
    day = Day(request, tasks, load_travel(request, tasks, limits, None, None))
    search = Search(day, limits)
    stop_of = search.alternatives.stop_of

    ours = [
        search.route(number, [stop_of(s, number) if isinstance(s, Task) else "break" for s in plan])
        for number, plan in given_plans(request, tasks).items()
    ]
    hidden = () if day.travel.reports_distance else ("distance",)
    dumped = [route.model_dump(exclude_none=True) for route in ours]
    assert plain(dumped, hidden) == plain(theirs["routes"])


@pytest.mark.parametrize("seed", range(150))
def test_plan_mode_reports_what_vroom_reports(seed, ask):
    request = random_request(seed, MOST_ORDERS)
    solved, _ = vroom_solves(request, exploration=0)
    planned = with_plan(request, solved)
    if seed % 2:
        spoil(planned, solved["unassigned"], random.Random(seed))
    ours, theirs = ask(planned, c=True), vroom_checks(planned)

    assert plain(ours)["unassigned"] == plain(theirs)["unassigned"]
    assert ours["summary"].keys() == theirs["summary"].keys()
    for our, their in zip(ours["routes"], theirs["routes"], strict=True):
        if our["steps"][0]["arrival"] == their["steps"][0]["arrival"]:
            assert plain(our) == plain(their)
        else:  # VROOM bounds the departure by a guess, which can cost it delays
            assert missed(our) <= missed(their) + len(our["steps"])
            assert causes(our) - TIMING == causes(their) - TIMING
            assert our["cost"] == pytest.approx(their["cost"], abs=len(our["steps"]))


def test_on_real_streets_the_answer_is_vrooms(ask):
    jobs = [{"id": number, "location": place} for number, place in enumerate(monaco_places(7))]
    request = {"vehicles": [{"id": 1, "start": CASINO, "costs": {"per_km": 90}}], "jobs": jobs}
    ours = ask(request, Osrm({"": osrm_url()}), g=True)
    theirs = vroom_drives(request, osrm_url())
    for [route] in (ours["routes"], theirs["routes"]):  # VROOM repeats some points
        route["geometry"] = [point for point, _ in groupby(polyline.decode(route["geometry"]))]
    assert plain(ours) == plain(theirs)


def spoil(request, unassigned, rng):
    """Shuffle each route, with a task more and a step less."""
    extra = [{"type": task["type"], "id": task["id"]} for task in unassigned]
    for vehicle in request["vehicles"]:
        steps = vehicle["steps"][1:-1] + ([extra.pop()] if extra else [])
        vehicle["steps"] = rng.sample(steps, len(steps))[1:]
        if "start_index" not in vehicle and all(s["type"] == "break" for s in vehicle["steps"]):
            vehicle["steps"] = []  # VROOM itself fails on these


def missed(route):
    return sum(violation.get("duration", 0) for violation in route["violations"])


def causes(route):
    return {violation["cause"] for violation in route["violations"]}
