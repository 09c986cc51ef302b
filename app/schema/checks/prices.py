"""Vehicles have `costs` just where money is the objective."""

from app.schema.faults import Findings, pointer
from app.schema.problem import Problem


def check_prices(problem: Problem) -> Findings:
    priced = [n for n, vehicle in enumerate(problem.vehicles) if vehicle.costs is not None]
    if problem.objective != "cost":
        for number in priced[:1]:
            yield (
                ("vehicles", number, "costs"),
                f"`costs` cannot go together with the `objective` `{problem.objective}`. "
                "Leave the objective out, or make it `cost`.",
            )
    elif not priced:
        yield ("objective",), "The objective `cost` needs `costs` on every vehicle."
    else:
        first = pointer(("vehicles", priced[0], "costs"))
        for number, vehicle in enumerate(problem.vehicles):
            if vehicle.costs is None:
                yield (
                    ("vehicles", number, "costs"),
                    f"Every vehicle needs `costs` once one has them ({first}). `{{}}` is free.",
                )
