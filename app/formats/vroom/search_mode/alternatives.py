"""The native orders. An order takes the same time on every vehicle, but a task need not.

So a job or a shipment is one alternative for each set of times that its vehicles would take.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain, groupby
from typing import NamedTuple

from app.formats.vroom.day import Day
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Vehicle
from app.formats.vroom.tasks import Task
from app.schema.limits import AMPLE_ITEMS, Limits
from app.schema.skills import SkillIndex
from app.solver import StopRef

_ALTERNATIVES_AN_ORDER = 10  # on average; in the largest requests, 2


class Times(NamedTuple):
    setup: int = 0
    service: int = 0

    @classmethod
    def of(cls, task: Task, vehicle: Vehicle) -> "Times":
        return cls(task.setup(vehicle), task.service(vehicle))


class Alternative(NamedTuple):
    times: dict[Task, Times]  # of a job, or of both halves of a shipment
    vehicles: frozenset[int]


class Alternatives:
    def __init__(self, day: Day, limits: Limits) -> None:
        self.all: list[Alternative] = []  # by the number of the order
        self.numbers: list[range] = []  # of each job's and each shipment's
        most = max(
            _ALTERNATIVES_AN_ORDER * min(limits.max_orders, AMPLE_ITEMS), 2 * limits.max_orders
        )
        fleet = _Fleet(day)
        for _, tasks in groupby(day.tasks, lambda task: task.ref.order):
            first = len(self.all)
            self.all += fleet.alternatives(list(tasks))
            self.numbers.append(range(first, len(self.all)))
            if len(self.all) > most:
                raise VroomError(
                    "/vehicles: counted once for each of their times by vehicle type, the jobs "
                    f"and shipments are more than the limit, {most}",
                    Code.TOO_LARGE,
                )

    def stop_of(self, task: Task, vehicle: int) -> StopRef:
        """The stop with the vehicle's own times, or the first if it may not serve the task."""
        numbers = self.numbers[task.ref.order]
        own = (number for number in numbers if vehicle in self.all[number].vehicles)
        return task.ref._replace(order=next(own, numbers[0]))

    def task_at(self, stop: StopRef) -> Task:
        return next(task for task in self.all[stop.order].times if task.ref.type == stop.type)


class _Fleet:
    """Sorts the vehicles that may serve a job or a shipment by the times that they would take."""

    def __init__(self, day: Day) -> None:
        self._day, self._vehicles = day, day.request.vehicles
        self._skills = SkillIndex([vehicle.skills for vehicle in self._vehicles])
        times = ((task.given.setup_per_type, task.given.service_per_type) for task in day.tasks)
        self._timed_types = {kind for by_type in chain.from_iterable(times) for kind in by_type}
        self._kinds = cache(self._by_kind)
        self._union = cache(frozenset[int]().union)

    def alternatives(self, tasks: list[Task]) -> Iterator[Alternative]:
        by_times: dict[tuple[Times, ...], list[frozenset[int]]] = defaultdict(list)
        for vehicle, numbers in self._kinds(tasks[0].skills):
            if all(self._day.can_reach(vehicle, task) for task in tasks):
                by_times[tuple(Times.of(task, vehicle) for task in tasks)].append(numbers)
        if not by_times:
            yield Alternative(dict.fromkeys(tasks, Times()), frozenset())
        for times, kinds in by_times.items():
            yield Alternative(dict(zip(tasks, times, strict=True)), self._union(*kinds))

    def _by_kind(self, skills: frozenset[int]) -> list[tuple[Vehicle, frozenset[int]]]:
        """Vehicles of a kind reach the same tasks, and take as long over them."""
        kinds = defaultdict(list)
        for number in sorted(self._skills.having(skills)):
            vehicle = self._vehicles[number]
            timed_type = vehicle.type if vehicle.type in self._timed_types else None
            kinds[timed_type, vehicle.profile].append(number)
        return [(self._vehicles[numbers[0]], frozenset(numbers)) for numbers in kinds.values()]
