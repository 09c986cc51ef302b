"""A model as the arrays that kernels read.

Everything that can stand in a timetable is a *node*. The orders' stops come first, each pickup
just before its delivery; then each vehicle's start, end and breaks. A start or an end without a
place is at an extra place that is no distance from any other.
"""

from dataclasses import fields

from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.model.problem import Vehicle

NONE = -1

# Finite stand-ins for infinity, which would turn into NaN when a detour subtracts a leg.
FOREVER = 1e25
NO_ROAD = 1e35

WINDOW = record(opens="f8", closes="f8")
NODE = record(
    release="f8",  # in a feasible tour, work starts between these two
    deadline="f8",
    service="f8",
    setup="f8",
    place="u4",
    order="i4",
    window_count="i4",
    pickup="i4",  # the node that must come before this one
    max_ride_time="f8",  # of the ride that ends here
    opens="f8",  # of the first window
    closes="f8",  # of the last window
    delivery="i4",  # the node that must come after this one
    first_window="i4",
    copies_below="i2",  # how many places next to its own are copies of it
    copies_above="i2",
    is_pickup="?",
    is_locked="?",
)
ORDER = record(
    priority="f8",
    weight="f8",
    penalty="f8",  # `FOREVER` unless it is optional
    first="i4",  # its first and last stop that are not locked; first > last if there is none
    last="i4",
    required="?",
    is_optional="?",
    must_serve="?",  # even at the price of a violation
    in_play="?",  # false once it is known that no plan can serve it
)
LEGS = record(factor="f8", matrix="u4", transpose="i4")  # `NONE` if there is no such matrix

VEHICLE_NUMBERS = [
    field.name
    for field in fields(Vehicle)
    if field.type in (float, int | None) and field.name not in ("start", "end")
]
"""Each plain number of the model's vehicle has a field of the same name. `FOREVER` is no limit."""

VEHICLE = record(
    time=LEGS,
    distance=LEGS,
    cost=LEGS,
    rules="i8",  # a bit for each that applies to it
    **dict.fromkeys(VEHICLE_NUMBERS, "f8"),
    break_time="f8",
    number="i4",
    start="i4",  # nodes; the breaks follow the end
    end="i4",
    break_count="i4",
    first_locked="i4",
    locked_count="i8",
    type="i4",  # the number of the first vehicle that is just like this one
    previous_of_type="i4",
    next_of_type="i4",
    fixed_departure="?",
    pays_for_legs="?",  # see `rules.travel_cost`
    prices_duration="?",  # a later departure can be cheaper
)


class Instance(Bundle):
    nodes: Records
    windows: Records
    orders: Records
    vehicles: Records
    locked: Array  # the nodes that tours must begin with, vehicle after vehicle
    eligible: Array  # [order, vehicle]
    matrices: Array  # [matrix, from place, to place]
    preload: Array  # [order, dimension]: aboard from the start
    load_change: Array  # [node, dimension]
    capacity: Array  # [vehicle, dimension]
    stop_count: int
    type_count: int  # of vehicles
    objective: int
    earliest_shift: float
    least_ride_limit: float
    typical_cost: float  # of a leg between two stops
    typical_time: float
    may_drop: bool
    metric: bool  # leaving a stop out never makes a tour later or dearer
    timed: bool  # some rule or cost reads the clock
    fits_labels: bool  # see `Rule.is_in_labels`
    loaded: bool  # some capacity can be exceeded
    preloaded: bool  # some load is aboard from the start
    has_deadlines: bool  # some stop or shift has an end
    has_window_choice: bool  # some stop or break has several windows
    has_penalties: bool
    has_setup: bool
    has_rides: bool
    is_large: bool  # its legs do not fit into a processor's cache
    has_gaps: bool  # some leg has no road
