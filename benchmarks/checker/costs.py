"""What a tour costs under a given timetable, part by part."""

from collections.abc import Sequence

from benchmarks.checker.tour import Tour


def tour_costs(tour: Tour, objective: str, starts: Sequence[float]) -> dict[str, float]:
    """Without the vehicle's fixed cost, and without a makespan, which is the whole plan's."""
    vehicle, departure, finish = tour.vehicle, starts[0], starts[-1]
    overtime_begins = max(min(departure + vehicle.overtime_after, vehicle.overtime_from), departure)
    figures = {
        "distance": tour.distance,
        "travel_time": tour.travel_time,
        "duration": finish - departure,
        "stops": sum(step.order is not None for step in tour.steps),
        "overtime": max(finish - overtime_begins, 0),
    }
    rates = vehicle.rates | ({objective: 1.0} if objective in figures else {})
    return {part: rate * figures[part] for part, rate in rates.items() if rate}
