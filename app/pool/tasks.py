"""The work that is sent to solver processes.

Tasks take and return JSON as bytes, so that the serving process parses and writes nothing large.
They import the solver only when they run, which keeps it out of that process too.
"""

import json
import time
from dataclasses import dataclass

from app.formats.plans import WRITERS, read_solved
from app.formats.sheets.form import read_form
from app.formats.sheets.reading import read_sheets, within_limits
from app.planning.addresses import check_geocoder
from app.planning.context import Context
from app.planning.live.day import Day
from app.pool.process import Channel
from app.schema.decoding import Payload, decode_json, fingerprint
from app.schema.faults import InvalidProblem, quote
from app.schema.job import JobProblem
from app.schema.limits import Limits
from app.schema.problem import Problem
from app.schema.reading import (
    read_accepted,
    read_evaluation,
    read_problem,
    read_quote_request,
    validate,
)
from app.schema.solution import Solution
from app.settings import Settings
from app.travel.streets import Streets
from app.travel.tables import check_router
from app.webhooks.receivers import allowed_url


@dataclass(frozen=True, slots=True)
class Found:
    solution: bytes
    is_better: bool  # false if the tours are those last reported, and only `search` has changed


@dataclass(frozen=True, slots=True)
class Checked:
    """What is stored of a job beside its problem."""

    name: str | None
    webhook_url: str | None
    fingerprint: str  # ignores white space and the order of keys; empty unless it was asked for
    size: int  # of the body in UTF-8, unpacked


_last_checked: list[tuple[bytes, JobProblem]] = []
"""The pool uses its latest process first, so the one that has checked a job often solves it."""


def planning_context(
    settings: Settings,
    limits: Limits,
    channel: Channel,
    time_spent: float = 0.0,
    *,
    is_job: bool = False,
) -> Context:
    engine = settings.patient_engine if is_job else settings.engine
    return Context(
        max_threads=settings.max_threads,
        time_ceiling=limits.max_time_limit,
        time_spent=time_spent,
        router=Streets(engine, channel.should_stop) if engine else None,
        geocoder=settings.geocoder("job" if is_job else "request"),
        on_lookups=channel.report,
    )


def check_problem(
    body: Payload, settings: Settings, with_fingerprint: bool, channel: Channel | None = None
) -> Checked:
    """Raises InvalidProblem. Without a `channel`, this is the serving process."""
    _last_checked.clear()
    data = decode_json(text := body.text(), settings.job_limits)
    problem = validate(JobProblem, data, settings.job_limits)
    check_geocoder(problem, settings.geocoder("job"))
    check_router(problem, Streets(settings.engine) if settings.engine else None)
    if problem.live:
        Day(problem)  # which refuses a past that cannot be true
    webhook_url = _webhook_url(problem.webhook.url, settings) if problem.webhook else None
    digest = fingerprint(data) if with_fingerprint else ""
    if channel:
        _last_checked.append((text, problem))
    return Checked(problem.name, webhook_url, digest, len(text))


def solve_job(
    body: bytes, settings: Settings, resume: bytes | None, time_spent: float, channel: Channel
) -> Found:
    """Reports its `Lookups`, each better solution as a `Found`, and the progress as a float."""
    from app.planning.solve import solve

    began = time.monotonic()
    problem = _read_job(body, settings.job_limits)
    earlier = Solution.model_validate_json(resume) if resume else None
    last = earlier and _sequences(earlier)

    def found(solution: Solution) -> Found:
        nonlocal last
        before, last = last, _sequences(solution)
        return Found(_to_json(solution), is_better=last != before)

    time_spent += time.monotonic() - began
    return found(
        solve(
            problem,
            context=planning_context(
                settings, settings.job_limits, channel, time_spent, is_job=True
            ),
            resume=earlier,
            on_solution=lambda solution: channel.report(found(solution)),
            on_progress=channel.report,
            should_stop=channel.should_stop,
        )
    )


def solve_request(body: Payload, settings: Settings, channel: Channel) -> bytes:
    from app.planning.solve import solve

    began = time.monotonic()
    problem = read_problem(body.text(), settings.sync_limits)
    context = planning_context(settings, settings.sync_limits, channel, time.monotonic() - began)
    return _to_json(solve(problem, context=context, should_stop=channel.should_stop))


def evaluate_request(body: Payload, settings: Settings, channel: Channel) -> bytes:
    from app.planning.evaluate import evaluate

    evaluation = read_evaluation(body.text(), settings.job_limits)
    context = planning_context(settings, settings.sync_limits, channel)
    return _to_json(evaluate(evaluation, context=context, should_stop=channel.should_stop))


def quote_request(body: Payload, settings: Settings, channel: Channel) -> bytes:
    from app.planning.live.quotes import find_quotes

    request = read_quote_request(body.text(), settings.job_limits)
    context = planning_context(settings, settings.sync_limits, channel)
    quotes = find_quotes(request, context=context, should_stop=channel.should_stop)
    return quotes.model_dump_json().encode()


def solve_vroom_request(body: Payload, settings: Settings, channel: Channel) -> bytes:
    from app.formats.vroom.reading import read_request
    from app.formats.vroom.solve import solve_vroom

    began = time.monotonic()
    limits = settings.sync_limits
    request = read_request(body.text(), limits)
    context = planning_context(settings, limits, channel, time.monotonic() - began)
    answer = solve_vroom(request, limits, context, settings.engine, should_stop=channel.should_stop)
    return answer.to_json().encode()


def import_sheets(body: Payload, content_type: str, limits: Limits, _: Channel) -> bytes:
    sources = read_form(body.unpacked(), content_type)
    return within_limits(lambda: read_sheets(sources, limits).model_dump_json().encode(), limits)


def write_job_plan(body: bytes, solution: bytes, kind: str, limits: Limits, _: Channel) -> bytes:
    problem = read_accepted(JobProblem, body, limits)
    return WRITERS[kind](problem, Solution.model_validate_json(solution))


def write_given_plan(body: Payload, kind: str, limits: Limits, _: Channel) -> bytes:
    return WRITERS[kind](*read_solved(body.text(), limits))


def rehearse() -> None:
    """Do once, before any fork, whatever libraries put off until their first use."""
    from app.planning.solve import solve

    _to_json(solve(read_problem(json.dumps(Problem.example).encode(), Limits())))


def _read_job(body: bytes, limits: Limits) -> JobProblem:
    text, problem = _last_checked.pop() if _last_checked else (None, None)
    return problem if problem and text == body else read_accepted(JobProblem, body, limits)


def _webhook_url(url: str, settings: Settings) -> str:
    try:
        return allowed_url(url, settings.webhook_urls)
    except ValueError as refusal:
        detail = f"{quote(url)} cannot be called: {refusal}."
        raise InvalidProblem.at(("webhook", "url"), detail) from None


def _sequences(solution: Solution) -> list[object]:
    return [
        (tour.vehicle, [(stop.type, stop.order) for stop in tour.stops]) for tour in solution.tours
    ]


def _to_json(solution: Solution) -> bytes:
    return solution.model_dump_json().encode()
