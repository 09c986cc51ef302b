"""A request, as VROOM 1.15 reads it. Keys that it does not know earn only a warning."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from app.schema.limits import MAX_BREAKS, MAX_DIMENSIONS, MAX_SKILLS, MAX_TEXT, MAX_WINDOWS
from app.schema.tables import Table, table_of
from app.schema.values import (
    ANY_CASE,
    NOT_BOOLEAN,
    Number,
    as_object,
    at_most,
    composed,
    number_between,
    without_nulls,
)
from app.schema.vehicles import DEFAULT_PROFILE

StepType = Literal["start", "job", "pickup", "delivery", "break", "end"]
DEFAULT_PER_HOUR = 3600
FULL_EXPLORATION = 5
_MAX_NAMES = 1000  # of profiles in `matrices`, and of types in a task
EXAMPLE: dict[str, Any] = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
    "matrices": {"car": {"durations": [[0, 60, 90], [60, 0, 45], [80, 45, 0]]}},
}


def _whole(value: object) -> object:
    """vroom-express passes the body through JavaScript, which writes 1.0 as 1."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _ordered(window: tuple[int, int]) -> tuple[int, int]:
    if window[1] < window[0]:
        raise ValueError("the window ends before it starts")
    return window


def _disjoint(windows: list[tuple[int, int]]) -> list[tuple[int, int]]:
    windows = sorted(windows)
    if any(later[0] <= earlier[1] for earlier, later in pairwise(windows)):
        raise ValueError("the windows overlap")
    return windows


def _without_height(coordinates: object) -> object:
    if isinstance(coordinates, dict | str):
        raise ValueError("expected [lon, lat]")
    return coordinates[:2] if isinstance(coordinates, list) else coordinates


def _comparable(name: str) -> str:
    return composed(name) if len(name) <= MAX_TEXT else name


def _read_cell(cell: object) -> int:
    try:
        return _whole_number.validate_python(cell)
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None


# An id in quotes is refused, as it would come back without them.
Id = Annotated[int, Field(strict=True, ge=0, lt=2**64), BeforeValidator(_whole)]
Whole = Annotated[int, Field(ge=0, lt=2**32), NOT_BOOLEAN]
Priority = Annotated[int, Field(ge=0, le=100), NOT_BOOLEAN]
Window = Annotated[tuple[Whole, Whole], AfterValidator(_ordered)]
Windows = Annotated[
    list[Window], Field(min_length=1, max_length=MAX_WINDOWS), AfterValidator(_disjoint)
]
Amount = Annotated[list[Whole], Field(max_length=MAX_DIMENSIONS)]
Skills = Annotated[frozenset[Whole], Field(max_length=MAX_SKILLS, fail_fast=True)]
LonLat = Annotated[list[Number], Field(min_length=2), BeforeValidator(_without_height)]
Name = Annotated[str, AfterValidator(_comparable)]
PerType = Annotated[dict[Name, Whole], at_most(_MAX_NAMES, "types")]

_whole_number: TypeAdapter[int] = TypeAdapter(Whole)
# Up to 4,199,999,999, and the largest of all, which stands for "no road"
_PLAIN = r"(?:0|[1-9][0-9]{0,8}|(?:[1-3][0-9]|4[01])[0-9]{8}|4294967295)(?:\.0)?"
_CELL_SCHEMA = {"type": "integer", "minimum": 0, "exclusiveMaximum": 2**32}
Matrix = Annotated[Table, table_of(_read_cell, rf'{_PLAIN}|"{_PLAIN}"', _CELL_SCHEMA)]


class _Object(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: object) -> object:
        data = as_object(data)
        return without_nulls(data) if isinstance(data, dict) and None in data.values() else data


class ShipmentStep(_Object):
    id: Id
    description: str = ""
    location: LonLat | None = None
    location_index: Whole | None = None
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: PerType = Field(default_factory=dict)
    service_per_type: PerType = Field(default_factory=dict)
    time_windows: Windows | None = None

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if self.location is None and self.location_index is None:
            raise ValueError("needs a location or a location_index")
        return self


class Job(ShipmentStep):
    delivery: Amount | None = None
    pickup: Amount | None = None
    amount: Amount | None = None  # the old name of `delivery`
    skills: Skills = frozenset()
    priority: Priority = 0


class Shipment(_Object):
    pickup: ShipmentStep
    delivery: ShipmentStep
    amount: Amount | None = None
    skills: Skills = frozenset()
    priority: Priority = 0


class Break(_Object):
    id: Id
    description: str = ""
    time_windows: Windows | None = None
    service: Whole = 0
    max_load: Amount | None = None


class Costs(_Object):
    fixed: Whole = 0
    per_hour: Whole = DEFAULT_PER_HOUR
    per_task_hour: Whole = 0
    per_km: Whole = 0


class VehicleStep(_Object):
    type: Annotated[StepType, ANY_CASE]
    id: Id | None = None
    service_at: Whole | None = None
    service_after: Whole | None = None
    service_before: Whole | None = None


class Vehicle(_Object):
    id: Id
    profile: Name = DEFAULT_PROFILE
    description: str = ""
    type: Name = ""
    start: LonLat | None = None
    start_index: Whole | None = None
    end: LonLat | None = None
    end_index: Whole | None = None
    capacity: Amount = []
    costs: Costs = Costs()
    skills: Skills = frozenset()
    time_window: Window | None = None
    breaks: Annotated[list[Break], Field(max_length=MAX_BREAKS)] = []
    speed_factor: Annotated[float, number_between(1e-3, 5)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    steps: Annotated[list[VehicleStep], Field(fail_fast=True)] = []

    @field_validator("profile")
    @classmethod
    def _named(cls, profile: str) -> str:
        return profile or DEFAULT_PROFILE

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if (self.start, self.start_index, self.end, self.end_index) == (None,) * 4:
            raise ValueError("needs a start or an end")
        return self

    @property
    def breaks_in_order(self) -> list[Break]:
        return sorted(self.breaks, key=lambda rest: (rest.time_windows or [(0, 2**32)])[0])


class Matrices(_Object):
    durations: Matrix | None = None
    distances: Matrix | None = None
    costs: Matrix | None = None


class Options(_Object):
    geometry: Annotated[bool, Field(alias="g")] = False
    plan_mode: Annotated[bool, Field(alias="c")] = False
    threads: Annotated[Whole, Field(alias="t")] = 1
    exploration: Annotated[Whole, Field(alias="x")] = FULL_EXPLORATION
    limit: Annotated[float | None, Field(alias="l", ge=0)] = None


class Request(_Object):
    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    vehicles: Annotated[list[Vehicle], Field(min_length=1, fail_fast=True)]
    jobs: Annotated[list[Job], Field(fail_fast=True)] = []
    shipments: Annotated[list[Shipment], Field(fail_fast=True)] = []
    matrices: Annotated[dict[Name, Matrices], at_most(_MAX_NAMES, "profiles")] = {}
    matrix: Matrix | None = None  # the old form of `matrices.car.durations`
    options: Options = Options()
    _warnings: list[str] = PrivateAttr(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """About how it was written."""
        return self._warnings

    @property
    def custom_matrices(self) -> dict[str, Matrices]:
        if self.matrix and not self.matrices:
            return {DEFAULT_PROFILE: Matrices.model_construct(durations=self.matrix)}
        return self.matrices

    @property
    def dimensions(self) -> int:
        return len(self.vehicles[0].capacity)
