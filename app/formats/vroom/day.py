"""A checked request, with all that the rest of the adapter looks up in it."""

from dataclasses import dataclass
from functools import cached_property

from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Request, Vehicle
from app.formats.vroom.tasks import Site, Task
from app.formats.vroom.travel import Travel


@dataclass(frozen=True)
class Day:
    request: Request
    tasks: list[Task]
    travel: Travel

    @cached_property
    def is_timed(self) -> bool:
        """Whether VROOM prices a route by its rounded duration rather than leg by leg."""
        return (
            self.request.options.plan_mode
            or any(task.given.time_windows for task in self.tasks)
            or any(vehicle.time_window or vehicle.breaks for vehicle in self.request.vehicles)
        )

    def can_reach(self, vehicle: Vehicle, task: Task) -> bool:
        off_map = self.travel.profiles[vehicle.profile].off_map
        return not (off_map and self.travel.place(task.site) in off_map)

    def required_place(self, vehicle: Vehicle, site: Site) -> int:
        """The place of a site that the vehicle cannot do without."""
        place = self.travel.place(site)
        if cause := self.travel.profiles[vehicle.profile].off_map.get(place):
            raise VroomError(f"{site.pointer}: {site.coordinates} {cause}", Code.ROUTING)
        return place
