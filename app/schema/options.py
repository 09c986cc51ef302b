"""How a request steers the search."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from app.schema.durations import Duration
from app.schema.values import ANY_CASE, NOT_BOOLEAN, Input, number_between

Algorithm = Literal["auto", "nrpa"]


class Nrpa(Input):
    """The parameters of nested rollout policy adaptation."""

    level: Annotated[int, Field(ge=1, le=10), NOT_BOOLEAN] = 2
    iterations: Annotated[int, Field(ge=1, le=100_000), NOT_BOOLEAN] | None = None
    """At each level. Absent: iterative widening."""
    alpha: Annotated[float, number_between(0.001, 10)] = 1.0
    """The step by which the policy is adapted."""
    variant: Annotated[Literal["polished", "paper"], ANY_CASE] = "polished"
    """`paper` leaves out the local search on one vehicle's rollouts, and their rank bias."""


class Options(Input):
    time_limit: Duration | None = None
    """Seconds, above 0. Absent: chosen from the size, ending early once nothing improves."""
    max_iterations: Annotated[int, Field(ge=1, le=10**12), NOT_BOOLEAN] | None = None
    """A limit on work. With `seed`, the same request gives the same solution."""
    seed: Annotated[int, Field(ge=-(2**63), lt=2**64), NOT_BOOLEAN] | None = None
    """Absent: drawn, and reported in the solution."""
    threads: Annotated[int, Field(ge=1, le=10**6), NOT_BOOLEAN] = 1
    """Searches that run side by side, capped by the server."""
    algorithm: Annotated[Algorithm, ANY_CASE] = "auto"
    nrpa: Nrpa = Field(default_factory=Nrpa)
    geometry: bool = False
    """Add each tour's path along the streets. Needs OSRM or Valhalla."""

    @field_validator("time_limit")
    @classmethod
    def _check_time_limit(cls, seconds: float | None) -> float | None:
        if seconds == 0:
            raise ValueError("`time_limit` must be above 0. Leave it out to have it chosen.")
        return seconds
