"""A model as the arrays that kernels read.

Everything that can stand in a timetable is a *node*. The orders' stops come first, each pickup
just before its delivery; then the reloads; then each vehicle's start, end and breaks. A start, an
end or a break without a place is at an extra place that is no distance from any other.

A reload may be visited many times, by many tours. It counts as the stop of an order that has no
load and is never in play, so that most of a search need not tell it from other stops.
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
    is_reload="?",
    is_loaded_for_trip="?",  # a lone delivery, whose load comes aboard where its trip begins
)
# Kept apart from the nodes, which every insertion reads.
TERMS = record(
    due="f8",  # work that starts later is late, though it breaks no rule until `closes`
    late_rate="f8",
    late_fee="f8",
    available_from="f8",
    if_spanned="?",
)
ORDER = record(
    priority="f8",
    weight="f8",
    penalty="f8",  # `FOREVER` unless it is optional
    joint_penalty="f8",  # with those that are served only with it
    first="i4",  # its first and last stop that are not locked; first > last if there is none
    last="i4",
    locked_to="i4",  # a vehicle, or `NONE`
    previous_vehicle="i4",
    next_alternative="i4",  # in the ring of a `ONE_OF`; itself if it has none
    first_membership="i4",
    memberships_end="i4",
    required="?",
    is_optional="?",
    must_serve="?",  # even at the price of a violation
    in_play="?",  # false once it is known that no plan can serve it
)
LEGS = record(factor="f8", matrix="u4", transpose="i4")  # `NONE` if there is no such matrix
PERIOD = record(begins="f8", ends="f8", time=LEGS)
REST = record(after="f8", duration="f8", used="f8", counts_work="?")
# An order's part in a relation. Those of one relation are in a row, in their sequence.
MEMBER = record(type="i4", order="i4", node="i4", group="i4", first="i4", end="i4")

VEHICLE_NUMBERS = [
    field.name
    for field in fields(Vehicle)
    if field.type in (float, int | None) and field.name not in ("start", "end")
]
"""Each plain number of the model's vehicle has a field of the same name. `FOREVER` is no limit."""

VEHICLE = record(
    time=LEGS,  # under traffic, the least that each leg ever takes
    distance=LEGS,
    cost=LEGS,
    rules="i8",  # a bit for each that applies to it
    **dict.fromkeys(VEHICLE_NUMBERS, "f8"),
    number="i4",
    start="i4",  # nodes; the breaks follow the end
    end="i4",
    break_count="i4",
    first_period="i4",
    periods_end="i4",
    first_rest="i4",
    rests_end="i4",
    loading="i4",
    first_locked="i4",
    locked_count="i8",
    type="i4",  # the number of the first vehicle that is just like this one
    previous_of_type="i4",
    next_of_type="i4",
    fixed_departure="?",
    pays_for_legs="?",  # see `rules.travel_cost`
    prices_duration="?",  # a later departure can be cheaper
    has_traffic="?",
    has_rests="?",
    has_reloads="?",
    loads_at_start="?",
    has_odd_breaks="?",  # only a full timetable can place them, as it can one with a place
    has_break_loads="?",  # some have a limit on the load
    summarises_whole="?",  # see `Rule.reads_whole_tour`
)


class Instance(Bundle):
    nodes: Records
    terms: Records  # [node]
    windows: Records
    orders: Records
    vehicles: Records
    periods: Records
    rests: Records
    members: Records
    memberships: Array  # indices of members, order after order
    locked: Array  # the nodes that tours must begin with, vehicle after vehicle
    eligible: Array  # [order, vehicle]
    matrices: Array  # [matrix, from place, to place]
    points: Array  # [place, axis], in their stead if it `computes_legs`: see `Lines`
    diameter: float
    preload: Array  # [order, dimension]: aboard from the start
    load_change: Array  # [node, dimension]
    capacity: Array  # [vehicle, dimension]
    max_load: Array  # [node, dimension]: while a break is taken
    stop_count: int  # with the reloads
    first_reload: int
    most_visits: int  # in all tours together, without starts and ends
    nowhere: int  # the extra place
    type_count: int  # of vehicles
    objective: int
    earliest_shift: float
    least_ride_limit: float
    least_late_rate: float  # of the stops that may be late
    least_late_fee: float
    margin: float
    balance: int  # a `Workload`, or `NONE`
    balance_rate: float  # `NONE` if the balance ranks before the cost
    change_cost: float
    typical_cost: float  # of a leg between two stops
    typical_time: float
    dearest_step: float  # about the most that serving one order in another way can cost
    typical_workload: float  # of one stop
    may_drop: bool
    computes_legs: bool
    rounds_legs: bool
    metric: bool  # leaving a stop out never makes a tour later or dearer
    nearly_metric: bool  # a search loses little by taking it to be
    timed: bool  # some rule or cost reads the clock
    fits_labels: bool  # see `Rule.is_in_labels`
    loaded: bool  # some capacity can be exceeded, or another rule reads the loads
    preloaded: bool  # some load is aboard from the start
    has_deadlines: bool  # some stop or shift has an end
    has_window_choice: bool  # some stop or break has several windows
    has_penalties: bool
    has_setup: bool
    has_rides: bool
    has_lateness: bool
    has_soft_times: bool  # lateness or a margin
    has_reloads: bool
    has_relations: bool  # other than `ONE_OF`
    has_alternatives: bool
    takes_any_sequence: bool  # of all stops, each pickup before its delivery, and has a matrix
    is_tiny: bool  # a search can afford the best timetable of every tour that it tries
    is_large: bool  # its legs do not fit into a processor's cache
    has_gaps: bool  # some leg has no road
