"""How a search is steered, and what it reports."""

from dataclasses import dataclass
from typing import Literal

from app.solver.model.problem import Tours

Part = Literal["hint", "insertion", "nrpa", "dynamic_programme", "ruin_and_recreate"]
StopCause = Literal[
    "proof", "time_limit", "max_iterations", "no_improvement", "completed", "cancel"
]


@dataclass(frozen=True, slots=True)
class NrpaOptions:
    level: int = 2
    iterations: int | None = None  # None means iterative widening
    alpha: float = 1.0
    variant: Literal["polished", "paper"] = "polished"


@dataclass(frozen=True, slots=True)
class SearchOptions:
    seed: int = 0
    time_limit: float | None = None  # None: chosen from the size, ending early
    time_ceiling: float = 3600.0  # bounds a search that has no `time_limit`
    time_spent: float = 0.0  # before the search began; counts against the limit
    max_iterations: int | None = None
    threads: int = 1
    algorithm: Literal["auto", "nrpa"] = "auto"
    nrpa: NrpaOptions = NrpaOptions()
    parts: frozenset[Part] = frozenset({"nrpa", "dynamic_programme", "ruin_and_recreate"})
    """What `auto` may use. Benchmarks leave one out to measure what it contributes."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """The best tours so far. An order in none of them is left out."""

    tours: Tours
    found_by: Part
    proven_optimal: bool
    rollouts: int
    iterations: int
    elapsed: float  # includes `time_spent`
    progress: float
    stopped_by: StopCause | None  # None while the search goes on
