"""Takes out whole clusters of stops, however large. Moving a part of one never pays."""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.random import below, one_of, uniform
from app.solver.lns.neighbours import stops_near
from app.solver.lns.state import LnsState, own_stops
from app.solver.lns.string_removal import close_up_all, remove_span
from app.solver.model.instance import Instance
from app.solver.plan.plan import tour_of, vehicle_at

MOST_CLUSTERS = 4


@subroutine
def remove_clusters(instance: Instance, state: LnsState, centre: int) -> None:
    """The centre's, and a few more from nearby or, as a cluster may fill that list, anywhere."""
    random, nearest = state.random, stops_near(instance, state.neighbours, centre)
    _remove_cluster(instance, state, centre)
    for _ in range(1 + below(random, MOST_CLUSTERS - 1)):
        stop = one_of(random, nearest[: 1 + below(random, len(nearest))])
        if vehicle_at(instance, state.plan, stop) < 0:
            stop = one_of(random, own_stops(state))
        _remove_cluster(instance, state, stop)
    close_up_all(instance, state)


@inlined
def _remove_cluster(instance: Instance, state: LnsState, stop: int) -> None:
    """A cluster is a string whose legs are all short for its tour."""
    vehicle = vehicle_at(instance, state.plan, stop)
    if vehicle < 0:
        return
    tour = tour_of(instance, state.plan, vehicle)
    size, visits = tour.summary.size, tour.visits
    longest = 2 * uniform(state.random) * tour.summary.travel_cost / (size + 1)
    first = last = int(tour.store.position_of[stop])
    while first > tour.vehicle.locked_count + 1 and visits[first - 1].leg <= longest:
        first -= 1
    while last < size and visits[last].leg <= longest:
        last += 1
    remove_span(instance, state, tour, first, last)
