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
    stops = sum(len(order.stops) for order in problem.orders)
    needed = policy_bytes(stops, options.nrpa.level)
    if needed > MAX_POLICY_BYTES and "level" in options.nrpa.model_fields_set:
        yield (
            ("options", "nrpa", "level"),
            f"NRPA at `level` {options.nrpa.level} needs {needed >> 20} MiB for {stops} stops; "
            f"the limit is {MAX_POLICY_BYTES >> 20} MiB.",
        )
