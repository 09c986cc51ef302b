"""Gives coordinates to a problem's addresses, before anything else is done with it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from itertools import chain
from typing import Any, TypeVar

from app.geocoding.geocoder import Geocoder
from app.geocoding.matching import Match
from app.planning.context import Context
from app.planning.doubts import owner_of
from app.planning.live.day import Day
from app.planning.live.entries import OrderKey
from app.schema.addresses import address_key, as_query
from app.schema.faults import InvalidProblem, Path, quote
from app.schema.ids import IdIndex
from app.schema.places import Geocoding, Location
from app.schema.problem import Evaluation, Problem
from app.schema.ties import Ties

P = TypeVar("P", bound=Problem)

_Located = dict[Path, Location]


def check_geocoder(problem: Problem, geocoder: Geocoder | None) -> None:
    """Raises `InvalidProblem` if the problem has addresses that nobody can look up."""
    if geocoder is None:
        for path, location in _addresses(problem).items():
            raise _refusal(
                problem,
                path,
                f"{quote(location.address)} can only be looked up once the service has a geocoder, "
                "in TOURWRIGHT_GEOCODER_URL. Without one, give `lat` and `lon`.",
            )


def with_coordinates(problem: P, context: Context, should_stop: Callable[[], bool] | None) -> P:
    """A copy in which every location has coordinates, and whose `geocoding` tells of them.

    Raises `InvalidProblem` for an address that is not found, unless its order can be left out.
    """
    if context.geocoder is None:
        check_geocoder(problem, None)
        return problem
    if not (addresses := _addresses(problem)):
        return problem
    found = _look_up(problem, addresses, context, should_stop or (lambda: False))
    geocoding = Geocoding({}, list(_warnings(problem, found)))
    for path, location in found.items():
        if path[0] == "orders":
            order = problem.orders[int(path[1])]
            geocoding.stops.setdefault(order.id, {})[str(path[2])] = location

    # An order that is not found stays, for the relations that name it. No vehicle may serve it,
    # so any place will do for its stop.
    known = (found.get(path, given) for path, given in problem.locations())
    stand_in = next((each for each in known if not each.needs_lookup), Location(lat=0, lon=0))
    copy: P = _replaced(problem, {p: stand_in if f.needs_lookup else f for p, f in found.items()})
    copy._geocoding = geocoding
    _check_commitments(copy, {path: each for path, each in found.items() if each.needs_lookup})
    return copy


def _addresses(problem: Problem) -> _Located:
    """The orders' come last, so that a vehicle's that is not found ends the work early."""
    located = chain(_past(problem), problem.locations())
    bare = [(path, location) for path, location in located if location.needs_lookup]
    return dict(sorted(bare, key=lambda each: each[0][0] == "orders"))


def _past(problem: Problem) -> Iterator[tuple[Path, Location]]:
    for number, tour in enumerate(problem.live.tours if problem.live else ()):
        for key in ("stops", "positions"):
            for position, entry in enumerate(getattr(tour, key)):
                if entry.location:
                    yield ("live", "tours", number, key, position, "location"), entry.location


def _look_up(
    problem: Problem, addresses: _Located, context: Context, should_stop: Callable[[], bool]
) -> _Located:
    from app.geocoding.lookup import Lookup  # its libraries would slow every other start

    paths_of, queries = defaultdict(list), {}
    for path, location in addresses.items():
        paths_of[key := address_key(location.address or "")].append(path)
        if key not in queries:
            queries[key] = as_query(location.address or "")
    # A live day keeps the places that it began with, whatever becomes of the cache or the map.
    settled = {
        address_key(each.address): Match(*(getattr(each, field) for field in Match._fields))
        for _, each in _past(problem)
        if each.address and each.matched and each.lat is not None
    }
    assert context.geocoder is not None
    lookup, found = Lookup(context.geocoder, should_stop, context.on_lookups), dict(addresses)
    with closing(lookup.run(queries, settled)) as matches:
        for key, match in matches:
            for path in paths_of[key]:
                found[path] = addresses[path].model_copy(update=match._asdict())
                if not match.is_found and path[0] != "orders":
                    raise _refusal(problem, path, _not_found(found[path]))
    return found


def _warnings(problem: Problem, found: _Located) -> Iterator[str]:
    """One for each doubtful address, however many locations have it."""
    doubtful = defaultdict(list)
    for path, location in found.items():
        if location.doubt and not location.needs_lookup:
            doubtful[address_key(location.address or "")].append(path)
    for paths in doubtful.values():
        location, owners = found[paths[0]], list({owner_of(problem, p): None for p in paths})
        others = f" and {len(owners) - 1} more" if len(owners) > 1 else ""
        yield (
            f"{owners[0]}{others}: {quote(location.address)} is taken to be {location.matched}. "
            f"{location.doubt}"
        )


def _check_commitments(problem: Problem, missing: _Located) -> None:
    """Some orders cannot be left out."""
    if not missing:
        return
    causes: dict[OrderKey, str] = {}
    causes |= dict.fromkeys(Ties(problem).committed, "it is aboard or locked")
    if problem.live:
        day = Day(problem)
        causes |= dict.fromkeys(day.cargo.holder, "it is aboard")
        causes |= dict.fromkeys(day.cargo.finished, "a report has it done")
        for key in day.cargo.finished.keys() & day.planned_on.keys():
            del causes[key]  # its tour says where that was
    if isinstance(problem, Evaluation):
        ids, stops = IdIndex(problem.orders), (s for tour in problem.tours for s in tour.stops)
        causes |= {
            ids[s.order]: "it is in `tours`" for s in stops if s.type in ("pickup", "delivery")
        }
    for path, location in missing.items():
        if cause := causes.get(int(path[1])):
            detail = f"{_not_found(location)} The order cannot be left out, since {cause}."
            raise _refusal(problem, path, detail)


def _not_found(location: Location) -> str:
    return f"{quote(location.address)} was not found. {location.doubt}"


def _refusal(problem: Problem, path: Path, detail: str) -> InvalidProblem:
    return InvalidProblem.at((*path, "address"), f"{owner_of(problem, path)}: {detail}")


def _replaced(whole: Any, parts: Mapping[Path, Location]) -> Any:
    """Only the models and lists on the way to these parts are copied."""
    if () in parts:
        return parts[()]
    within: dict[Any, _Located] = defaultdict(dict)
    for path, part in parts.items():
        within[path[0]][path[1:]] = part
    if isinstance(whole, list):
        return [_replaced(each, within[n]) if n in within else each for n, each in enumerate(whole)]
    return whole.model_copy(update={k: _replaced(getattr(whole, k), within[k]) for k in within})
