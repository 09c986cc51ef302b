from app.solver import Break, Objective, Order, Stop, Vehicle
from tests.solver.models import on_line, pair, schedules, tour


def events(orders, text, **vehicle):
    model = on_line(orders, [Vehicle(start=0, **vehicle)], dimensions=1)
    return schedules(model, [tour(text)])[0].events


def starts(*arguments, **vehicle):
    return [event.start for event in events(*arguments, **vehicle)]


def test_the_vehicle_leaves_as_late_as_it_can_without_finishing_later():
    orders = [pair(Stop(10, ((0, 60),), 5), Stop(60, ((90, 120),), 5))]
    assert starts(orders, "+0 -0") == [25, 35, 90, 95]
    assert starts(orders, "+0 -0", fixed_departure=True) == [0, 10, 90, 95]


def test_work_waits_for_the_next_window():
    orders = [pair(10, Stop(20, ((0, 15), (40, 50), (70, 80))))]
    assert starts(orders, "+0 -0", fixed_departure=True)[2] == 40


def test_a_late_stop_starts_on_arrival():
    late = events([pair(10, Stop(30, ((0, 25),)))], "+0 -0")[2]
    assert (late.start, late.violations) == (30, {"time_window": 5})


def test_setup_is_paid_once_at_a_place():
    orders = [pair(Stop(10, setup=4), 20), pair(Stop(10, setup=4), 20)]
    assert [event.setup for event in events(orders, "+0 +1 -0 -1")[1:3]] == [4, 0]


def test_a_pickup_is_put_off_to_shorten_its_ride():
    orders = [pair(10, Stop(20, ((100, 110),)), max_ride_time=30)]
    assert starts(orders, "+0 -0", fixed_departure=True) == [0, 70, 100, 100]


def test_a_break_is_taken_on_the_road():
    timetable = events([pair(0, 100)], "+0 -0", breaks=(Break(20, ((40, 50),)),), shift=(0, 120))
    assert [event.type for event in timetable] == ["start", "pickup", "break", "delivery", "end"]
    assert not any(event.violations for event in timetable)


def test_overload_counts_at_each_stop_that_it_leaves():
    orders = [pair(10, 30, amount=(2,)), pair(20, 40, amount=(2,))]
    found = [event.violations for event in events(orders, "+0 +1 -0 -1", capacity=(3,))]
    assert found == [{}, {}, {"capacity": 1}, {}, {}, {}]


def test_the_shortest_tour_may_wait_for_later_windows():
    stops = Stop(10, ((0, 20), (900, 1000))), Stop(20, ((380, 400), (900, 1000)))
    orders = [Order(None, stop) for stop in stops]
    model = on_line(orders, [Vehicle(start=0, end=0)], objective=Objective.DURATION)
    [schedule] = schedules(model, [tour("-0 -1")])
    assert [event.start for event in schedule.events] == [890, 900, 910, 930]
