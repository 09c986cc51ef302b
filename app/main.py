"""The web applications of `tourwright serve` and `tourwright worker`."""

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api import health, jobs, sheets, solving, vroom
from app.api.errors import translate_errors
from app.api.head import AnswerHead
from app.api.lanes import Lane
from app.api.openapi import complete_schema
from app.api.pacing import PacedReads
from app.api.page import page_routes
from app.api.rates import RateLimit
from app.api.room import Room
from app.jobs.host import Host


def create_app(host: Host) -> FastAPI:
    app = FastAPIOffline(
        title="Tourwright",
        version="1",
        summary="Tours for pickups and deliveries with time windows.",
        redoc_url=None,
        static_url="/docs/static",
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.solving = Lane(host)
    app.state.checking = Lane(host)
    app.state.room = Room(2 * host.settings.max_body_bytes, host.settings.max_sync_time_limit)
    rate = host.settings.rate_limit
    app.state.rate_limit = RateLimit(rate) if rate else None
    app.add_middleware(PacedReads, prefix=f"{jobs.router.prefix}/")
    app.include_router(jobs.router)
    app.webhooks.include_router(jobs.webhooks)
    app.include_router(solving.router)
    app.include_router(sheets.router)
    app.include_router(vroom.router)
    app.include_router(page_routes(host.settings))
    complete_schema(app)
    return _with_operations(app, host)


def create_worker_app(host: Host) -> FastAPI:
    return _with_operations(FastAPI(openapi_url=None), host)


def _with_operations(app: FastAPI, host: Host) -> FastAPI:
    app.state.host = host
    app.include_router(health.router)
    app.add_middleware(AnswerHead)
    translate_errors(app)
    return app
