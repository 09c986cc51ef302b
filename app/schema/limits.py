"""How large a problem may be."""

from dataclasses import dataclass

MAX_BODY_BYTES = 128 * 2**20  # unless an operator sets another
MAX_NUMBER = 1e13  # room for epoch milliseconds, far from any overflow
MAX_TEXT = 256  # characters in an id or a name
MAX_ADDRESS = 500  # characters
MAX_MATCHED = 2000  # characters in what is said of an address's match
MAX_URL = 2048  # characters
MAX_WINDOWS = 100  # of one stop or break
MAX_BREAKS = 20  # of one vehicle
MAX_RESTS = 4  # entries of one vehicle
MAX_RELOADS = 50  # places of one vehicle
MAX_SLOTS = 100  # of one quote
MAX_TRAFFIC = 1000  # entries
MAX_PERIODS = 1_000_000  # of traffic, over all days and all kinds of vehicle
TRAFFIC_DAYS_AFTER = 31  # for which daily traffic goes on after a problem's last time
MAX_SKILLS = 1000  # of one order or vehicle
MAX_DIMENSIONS = 32
MAX_PROFILES = 16
MAX_META_DEPTH = 32
MAX_SPELLED_CELLS = 250_000  # different ones, in the rows of matrices that are not plain numbers
MAX_SPELLED_TIMES = 50_000  # different ones that are neither numbers nor ISO 8601 timestamps
AMPLE_ITEMS = 3000  # orders and vehicles for which a body's limits allow the extreme
MAX_FAULTS = 50  # in one refusal
MAX_POLICY_BYTES = 2**30  # NRPA's policies, over all levels and threads


@dataclass(frozen=True, slots=True)
class Limits:
    """The limits that an operator may change."""

    max_orders: int = 20_000
    max_vehicles: int = 2000
    max_time_limit: float = 3600.0
    max_edges: int = 200_000
    max_matrix_cells: int = 100_000_000  # over all matrices; a cell takes eight bytes
    has_router: bool = False  # which measures lat/lon locations into matrices

    def room(self, ample: int, usual: int) -> int:
        """For something that each order and vehicle may have: the first ones `ample`, the rest
        `usual`. Room for the extreme in each of 20,000 would be no bound on memory."""
        items = self.max_orders + self.max_vehicles
        return usual * items + (ample - usual) * min(items, AMPLE_ITEMS)

    @property
    def max_windows(self) -> int:
        """Of a whole problem."""
        return self.room(ample=2 * MAX_WINDOWS, usual=20)

    @property
    def max_relations(self) -> int:
        return 4 * self.max_orders

    @property
    def max_listed_stops(self) -> int:
        """In all given tours, or all relations, together: many times what a solution has."""
        return 20 * (self.max_orders + self.max_vehicles) + MAX_BREAKS * self.max_vehicles


def policy_bytes(stops: int, level: int) -> int:
    """The memory that one thread of NRPA takes."""
    return 6 * level * stops**2


def too_many(things: str, count: int, limit: int) -> str:
    return f"{count} {things} are more than the limit, {limit}."


def too_many_cells(places: int, profiles: int, cells: int, limits: Limits) -> str:
    return (
        f"{places} places and {profiles} profile(s) need {cells} matrix cells; "
        f"the limit is {limits.max_matrix_cells} (TOURWRIGHT_MAX_MATRIX_CELLS)."
    )
