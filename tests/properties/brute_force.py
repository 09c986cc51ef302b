"""The best plan of a tiny problem, by scoring every plan with the independent checker."""

from contextlib import suppress
from functools import cache
from itertools import product

from benchmarks.checker.scoring import combine, score_stops
from benchmarks.checker.tour import NoRoadError


def rank(rules, score):
    """The score in the order of the ranking: `violate` serves every order that it can."""
    return tuple(score) if rules.may_drop else (*score[2:4], *score[:2], *score[4:])


def is_no_worse(rules, score, other):
    for mine, theirs in zip(rank(rules, score), rank(rules, other), strict=True):
        if abs(mine - theirs) > 1e-5:
            return mine < theirs
    return True


def best_score(rules):
    """An order that is aboard is left out only where the roads allow nothing else."""

    @cache
    def best_tours(vehicle_id, orders):
        """Under a makespan, a tour that ends later may be the better part of a plan."""
        vehicle = rules.vehicles[vehicle_id]
        chains = [[(kind, order) for kind in rules.orders[order].stops] for order in orders]
        chains = [[stop for stop in chain if stop not in vehicle.locked] for chain in chains]
        scores = []
        for stops in interleavings(chains):
            with suppress(NoRoadError):
                scores.append(score_stops(rules, vehicle, [*vehicle.locked, *stops]))
        best = []
        for score in sorted(scores):
            if not best or (score[:2] == best[0][:2] and score[3:6] < best[-1][3:6]):
                best.append(score)
        return best

    def choices(order):
        able = [vehicle.id for vehicle in rules.vehicles.values() if vehicle.may_serve(order)]
        return able if order.id in locked else [*able, None]

    locked = {order for vehicle in rules.vehicles.values() for _, order in vehicle.locked}
    ranked = []
    for assignment in product(*map(choices, rules.orders.values())):
        served = {o: v for o, v in zip(rules.orders, assignment, strict=True) if v is not None}
        used = list(dict.fromkeys(served.values()))
        choices_of_tour = [best_tours(v, tuple(o for o in served if served[o] == v)) for v in used]
        stranded = sum(o.required and o.id not in served for o in rules.orders.values())
        for tours in product(*choices_of_tour):
            score = combine(rules, dict(zip(used, tours, strict=True)), set(served))
            ranked.append((stranded, [round(x, 6) for x in rank(rules, score)], score))
    return min(ranked)[-1]


def interleavings(chains):
    """Every sequence of all the items that keeps each chain's own order."""
    if not any(chains):
        yield ()
    for index, chain in enumerate(chains):
        if chain:
            for rest in interleavings([*chains[:index], chain[1:], *chains[index + 1 :]]):
                yield (chain[0], *rest)
