"""The search fits the time and the memory that it is allowed."""

from app.schema.faults import Findings
from app.schema.limits import MAX_POLICY_BYTES, Limits, policy_bytes
from app.schema.problem import Problem


def check_search(problem: Problem, limits: Limits) -> Findings:
    options = problem.options
    if options.time_limit is not None and options.time_limit > limits.max_time_limit:
        yield (
            ("options", "time_limit"),
            f"A `time_limit` of {options.time_limit:g} s is above the limit here, "
            f"{limits.max_time_limit:g} s.",
        )
    stops = problem.stop_count
    needed = policy_bytes(stops, options.nrpa.level)
    has_level = "level" in options.nrpa.model_fields_set
    if needed > MAX_POLICY_BYTES and (has_level or options.algorithm == "nrpa"):
        yield (
            ("options", "nrpa", "level") if has_level else ("options", "algorithm"),
            f"NRPA at `level` {options.nrpa.level} needs {needed >> 20} MiB for {stops} stops; "
            f"the limit is {MAX_POLICY_BYTES >> 20} MiB.",
        )
