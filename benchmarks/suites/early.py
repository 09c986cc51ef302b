"""Whether a long job is good early: its streamed plan, against a job that has only that time."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from time import sleep

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems import file_sets as sets
from benchmarks.problems.datasets import Case, Data, spread
from benchmarks.reporting import duels
from benchmarks.reporting.tables import NOTHING, gap_and_failures, median_and_longest, table
from benchmarks.servers.service import Service
from benchmarks.solvers.jobs import WatchedJob
from benchmarks.solvers.tourwright import Solved, serving

SUBJECT = "early"
FILE_SETS = (sets.CITIES.only("*-n1000-*"), sets.LI_LIM[1000], sets.VRPTW)
SHORT, LONG = 0.5, 60
SEEDS = (1, 2, 3)
SECONDS_A_PAIR = 3.5


def runs(data: Data) -> Iterator[Run]:
    if cases := [case for files in FILE_SETS for case in spread(files.cases(data), 1)]:
        seconds = SECONDS_A_PAIR * len(cases) * len(SEEDS)
        yield Run(SUBJECT, "", partial(_measure, cases), seconds, alone=True)


def _measure(cases: list[Case]) -> Json:
    requests = {case: case.request() for case in cases}
    with serving() as service:
        jobs = [
            {"file": case.name, "best": case.best, "job": job} | figures
            for case, seed in product(cases, SEEDS)
            for job, figures in both_jobs(service, requests[case], seed).items()
        ]
    return {"jobs": jobs}


def both_jobs(service: Service, request: Json, seed: int) -> dict[str, Json]:
    """The long job is watched for as long as the short one took, from sending it to its end."""
    wall, short = WatchedJob(service, request, time_limit=SHORT, seed=seed).result()
    job = WatchedJob(service, request, time_limit=LONG, seed=seed)
    with ThreadPoolExecutor(1) as thread:
        watching = thread.submit(list, job.solutions())
        sleep(max(wall - job.seconds(), 0))
        job.cancel()
    in_time = [Solved(request, plan, at) for at, plan in watching.result() if at <= wall]
    return {
        "short": Solved(request, short, wall).figures(),
        "long": in_time[-1].figures() if in_time else {"valid": False},
    }


def report(results: Results, images: Path) -> dict[str, str]:
    lines = []
    for row in results.of(SUBJECT):
        if "error" in row:
            lines.append(["failed", *[NOTHING] * 4])
        for file, jobs in group(row.get("jobs", []), "file").items():
            long, short = (group(jobs, "job")[job] for job in ("long", "short"))
            ratio, _ = duels.cells(duels.find_duels(long, {"short": short}))
            wall = median_and_longest([job["wall"] for job in short])
            lines.append([file, wall, gap_and_failures(long), gap_and_failures(short), ratio])
    header = ["File", "Read after", f"A job of {LONG} s", f"A job of {SHORT} s", "Cost ratio"]
    return {SUBJECT: table(header, lines)}
