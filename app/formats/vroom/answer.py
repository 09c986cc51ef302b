"""An answer, as VROOM 1.15 writes it. A field that is None is left out."""

from typing import Literal

from pydantic import BaseModel, Field

from app.formats.vroom.request import StepType

Cause = Literal[
    "lead_time",
    "delay",
    "load",
    "max_tasks",
    "skills",
    "precedence",
    "missing_break",
    "max_travel_time",
    "max_distance",
    "max_load",
]


class Violation(BaseModel):
    cause: Cause
    duration: int | None = None


class Step(BaseModel):
    type: StepType
    description: str | None = None
    location: list[float] | None = None
    location_index: int | None = None
    id: int | None = None
    job: int | None = None  # the old name of a task's `id`
    setup: int
    service: int
    waiting_time: int
    load: list[int] | None = None
    arrival: int
    duration: int  # of travel, since the start
    distance: int | None = None
    violations: list[Violation] = Field(default_factory=list)


class Totals(BaseModel):
    cost: int
    delivery: list[int] | None = None
    amount: list[int] | None = None  # the old name of `delivery`
    pickup: list[int] | None = None
    setup: int
    service: int
    duration: int
    waiting_time: int
    priority: int
    distance: int | None = None
    violations: list[Violation] = Field(default_factory=list)


class Route(Totals):
    vehicle: int
    description: str | None = None
    steps: list[Step]
    geometry: str | None = None


class ComputingTimes(BaseModel):
    """In milliseconds."""

    loading: int
    solving: int
    routing: int


class Summary(Totals):
    routes: int
    unassigned: int
    computing_times: ComputingTimes


class Unassigned(BaseModel):
    id: int
    type: StepType
    location: list[float] | None = None
    location_index: int | None = None
    description: str | None = None


class Answer(BaseModel):
    code: Literal[0] = 0
    summary: Summary
    unassigned: list[Unassigned]
    routes: list[Route]
    warnings: list[str] | None = None  # what had no effect; VROOM has no such key

    def to_json(self) -> str:
        return self.model_dump_json(exclude_none=True)


class Failure(BaseModel):
    code: int
    error: str
