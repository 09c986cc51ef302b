"""The routes for whoever runs the service."""

from contextlib import suppress
from typing import Literal, get_args

import prometheus_client
from fastapi import APIRouter, Depends, HTTPException, Response
from fastapi.responses import PlainTextResponse

from app.api.access import authenticate
from app.api.errors import RETRY_AFTER, documented
from app.api.state import ThisHost
from app.jobs import metrics
from app.jobs.database import DatabaseUnavailableError, ask
from app.schema.job import JobStatus
from app.schema.solution import Output

router = APIRouter(tags=["Operations"])


class Health(Output):
    status: Literal["ok"] = "ok"


@router.get("/healthz")
async def check_health() -> Health:
    """The process is alive."""
    return Health()


@router.get("/readyz", responses=documented(503))
async def check_readiness(host: ThisHost) -> Health:
    """The solver is loaded and the database can be written. A 503 says what is missing."""
    if reason := host.why_not_ready():
        raise HTTPException(503, reason, RETRY_AFTER)
    return Health()


@router.get(
    "/metrics",
    response_class=PlainTextResponse,
    dependencies=[Depends(authenticate)],
    responses=documented(401, 403),
)
async def get_metrics(host: ThisHost) -> Response:
    """Metrics in Prometheus's text format."""
    metrics.READY.set(host.why_not_ready() is None)
    with suppress(DatabaseUnavailableError):  # the others matter most during an outage
        counts = await ask(host.store.count_by_status)
        metrics.QUEUE_DEPTH.set(counts.get("queued", 0))
        for status in get_args(JobStatus):
            metrics.STORED_JOBS.labels(status).set(counts.get(status, 0))
    return Response(
        prometheus_client.generate_latest(), media_type=prometheus_client.CONTENT_TYPE_LATEST
    )
