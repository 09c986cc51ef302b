"""The routes of background jobs."""

import asyncio
import re
import uuid
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Header, HTTPException, Path, Query, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse

from app.api import events
from app.api.access import Owner, digest, identify
from app.api.body import Body, OwnRoom, read_text
from app.api.errors import RETRY_AFTER, documented
from app.api.lanes import run_checking
from app.api.openapi import json_of, takes
from app.api.sheets import GIVES_XLSX, CsvFile, XlsxFile
from app.api.state import ThisHost
from app.formats.geojson import FeatureCollection
from app.jobs.database import DatabaseUnavailableError, ask
from app.jobs.host import Host
from app.jobs.store import Idempotency, NewJob, StoredJob, UnknownJobError
from app.pool import tasks
from app.schema.faults import InvalidProblem
from app.schema.job import Job, JobEnded, JobPage, JobStatus
from app.schema.problem import Problem

CANCEL_PATIENCE = 2.0  # seconds for a worker to bring its last solution

router = APIRouter(
    prefix="/v1/jobs",
    tags=["Jobs"],
    dependencies=[Depends(identify)],
    responses=documented(401, 403, 422, 429, 503),
)
webhooks = APIRouter(tags=["Jobs"])  # only described: receivers serve it


class GeoJsonResponse(JSONResponse):
    media_type = "application/geo+json"


async def _job_id(job_id: Annotated[str, Path(alias="id")]) -> str:
    if not re.fullmatch("[0-9a-f-]{36}", job_id):  # PostgreSQL would refuse a NUL
        raise UnknownJobError
    return job_id


JobId = Annotated[str, Depends(_job_id)]


@router.post(
    "",
    status_code=202,
    response_model=Job,
    responses=documented(400, 409, 413, 415),
    openapi_extra=takes(Problem),
)
async def submit_job(
    request: Request,
    host: ThisHost,
    owner: Owner,
    body: Body,
    room: OwnRoom,
    key: Annotated[
        str | None,
        Header(alias="Idempotency-Key", description="A repeat with this key gets the same job."),
    ] = None,
) -> Response:
    """Check a problem, store it and queue its search. `Location` is the job's address."""
    check = partial(tasks.check_problem, body, host.settings, bool(key))
    try:
        # Parsing holds the interpreter's lock, so only a process keeps it from the event loop.
        checked = await (
            asyncio.to_thread(check) if body.is_small else run_checking(request, check)
        )
    except InvalidProblem:
        # It may have been accepted by an earlier version, or under other settings.
        if key and (first := await ask(host.store.made_with, owner, digest(key))):
            stored = await ask(host.store.problem, owner, first.summary.id)
            if stored == await read_text(body, body.limit, room):
                return _accepted(first)
        raise
    text = await read_text(body, checked.size, room)
    idempotency = Idempotency(digest(key), checked.fingerprint) if key else None
    new = NewJob(str(uuid.uuid4()), owner, text, checked.name, checked.webhook_url, idempotency)
    try:
        job = await ask(host.store.submit, new)
    except DatabaseUnavailableError as failure:
        if not failure.in_doubt:
            raise
        raise HTTPException(
            503,
            f"The database became unavailable, or full, as it stored job {new.id}. "
            "Ask for that job before you send it again.",
            RETRY_AFTER | _location(new.id),
        ) from None
    return _accepted(job)


@webhooks.post("job_ended", response_class=Response)
def receive_job_ended(event: JobEnded) -> None:
    """The call to a job's `webhook`, signed as Standard Webhooks says. Any 2xx accepts it."""


@router.get("")
async def list_jobs(
    host: ThisHost,
    owner: Owner,
    status: JobStatus | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    cursor: Annotated[str | None, Query(pattern="^[0-9]{1,18}$", description="A `next`.")] = None,
) -> JobPage:
    """The caller's jobs, newest first, without their solutions."""
    before = int(cursor) if cursor else None
    jobs = await ask(host.store.newest, owner, status=status, before=before, limit=limit + 1)
    return JobPage(
        jobs=[job.summary for job in jobs[:limit]],
        next=str(jobs[limit - 1].number) if len(jobs) > limit else None,
    )


@router.get("/{id}", response_model=Job, responses=documented(404))
async def get_job(
    host: ThisHost,
    owner: Owner,
    job_id: JobId,
    wait: Annotated[
        float, Query(ge=0, le=3600, description="Seconds to wait for the job to end.")
    ] = 0,
) -> Response:
    """The job, with the best solution so far."""
    ended = await host.watcher.await_end(owner, job_id, wait) if wait else None
    return _answer(ended or await ask(host.store.get, owner, job_id))


@router.get(
    "/{id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}, **documented(404)},
)
async def stream_job(
    host: ThisHost,
    owner: Owner,
    job_id: JobId,
    last_event_id: Annotated[str | None, Header(alias="Last-Event-ID")] = None,
) -> Response:
    """Server-sent events: `status` (a JobSummary), `solution` (a Solution), `done` (a Job)."""
    states = host.watcher.follow(owner, job_id)
    first = await anext(states)  # while a 404 or a 503 can still be sent
    return StreamingResponse(
        events.as_events(first, states, events.solutions_seen(last_event_id)),
        media_type="text/event-stream",
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
    )


@router.get("/{id}/problem", responses={200: {"content": json_of(Problem)}, **documented(404)})
async def get_problem(host: ThisHost, owner: Owner, job_id: JobId) -> Response:
    """The job's problem, as it was sent."""
    return Response(await ask(host.store.problem, owner, job_id), media_type="application/json")


@router.get(
    "/{id}/geojson",
    response_model=FeatureCollection,
    response_class=GeoJsonResponse,
    responses=documented(404, 409),
)
async def get_geojson(request: Request, host: ThisHost, owner: Owner, job_id: JobId) -> Response:
    """The best solution so far, as lines and points for a map."""
    plan = await _write_plan(request, host, owner, job_id, "geojson")
    return Response(plan, media_type=GeoJsonResponse.media_type)


@router.get("/{id}/stops.csv", response_class=CsvFile, responses=documented(404, 409))
async def get_stops_csv(request: Request, host: ThisHost, owner: Owner, job_id: JobId) -> Response:
    """The best solution so far, with a row for each stop."""
    return CsvFile(await _write_plan(request, host, owner, job_id, "csv"))


@router.get(
    "/{id}/stops.xlsx", response_class=XlsxFile, responses=GIVES_XLSX | documented(404, 409)
)
async def get_stops_xlsx(request: Request, host: ThisHost, owner: Owner, job_id: JobId) -> Response:
    """The same as a workbook, with a sheet for each vehicle."""
    return XlsxFile(await _write_plan(request, host, owner, job_id, "xlsx"))


@router.post("/{id}/cancel", response_model=Job, responses=documented(404))
async def cancel_job(host: ThisHost, owner: Owner, job_id: JobId) -> Response:
    """Stop the search and keep the best solution. Harmless when repeated or late."""
    await ask(host.store.cancel, owner, job_id)
    if job := await host.watcher.await_end(owner, job_id, CANCEL_PATIENCE):
        return _answer(job)
    await ask(host.store.cancel, owner, job_id, force=True)  # its worker may have gone
    return _answer(await ask(host.store.get, owner, job_id))


@router.delete("/{id}", status_code=204, responses=documented(404))
async def delete_job(host: ThisHost, owner: Owner, job_id: JobId) -> None:
    """Cancel the job and erase its data."""
    await ask(host.store.delete, owner, job_id)


async def _write_plan(request: Request, host: Host, owner: str, job_id: str, kind: str) -> bytes:
    job = await ask(host.store.get, owner, job_id)
    if job.solution is None:
        raise HTTPException(409, f"The job has no solution. Its status is {job.summary.status}.")
    problem = await ask(host.store.problem, owner, job_id)
    write = partial(tasks.write_job_plan, problem, job.solution, kind, host.settings.job_limits)
    await request.body()  # or a lane would take it for the client's leaving
    return await run_checking(request, write)


def _accepted(job: StoredJob) -> Response:
    return _answer(job, 202, _location(job.summary.id))


def _location(job_id: str) -> dict[str, str]:
    return {"Location": f"{router.prefix}/{job_id}"}


def _answer(job: StoredJob, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(job.to_json(), status, headers, "application/json")
