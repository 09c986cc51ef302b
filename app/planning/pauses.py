"""A vehicle's breaks and rests in the solver's terms."""

from math import inf

from app import solver
from app.planning.clock import Clock
from app.schema.vehicles import Break, Rest, Vehicle
from app.travel.tables import Places


def break_sequence(vehicle: Vehicle, clock: Clock) -> list[Break]:
    """The sequence as listed if the windows allow it, else by deadline."""

    def windows(pause: Break) -> tuple[solver.Window, ...]:
        return clock.read_windows(pause.time_windows) or ((-inf, inf),)

    if len(vehicle.breaks) < 2:
        return vehicle.breaks
    free_at = -inf
    for pause in vehicle.breaks:
        opens = next((opens for opens, closes in windows(pause) if free_at <= closes), None)
        if opens is None:
            return sorted(vehicle.breaks, key=lambda pause: windows(pause)[-1][1])
        free_at = max(free_at, opens) + pause.duration
    return vehicle.breaks


def read_break(pause: Break, places: Places, clock: Clock) -> solver.Break:
    place = places.row(pause.location) if pause.location else None
    windows = clock.read_windows(pause.time_windows)
    return solver.Break(pause.duration, windows, place, pause.if_spanned)


def read_rest(rest: Rest) -> solver.Rest:
    after = rest.after_driving or rest.after_working
    assert after is not None
    return solver.Rest(after, rest.duration, counts_work=rest.after_working is not None)
