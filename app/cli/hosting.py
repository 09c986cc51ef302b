"""The life of a `serve` or `worker` process."""

import gc
import logging
import os
import resource
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from app.cli.listening import is_loopback
from app.logs import configure_logs
from app.pool.pool import SolverPool
from app.settings import Settings, SettingsError, load_settings, unknown_variables

EXIT_DEADLINE = 8.0  # seconds after SIGTERM; Docker and others kill at 10
SPARE_PROCESSES = 2  # kept warm for requests, beyond one for each worker

log = logging.getLogger(__name__)


def run_host(address: str, port: int | None, *, with_api: bool) -> int:
    try:
        settings = load_settings()
        _check(settings, address, port, with_api)
    except SettingsError as error:
        print(error, file=sys.stderr)
        return 2
    configure_logs(settings.log_level)
    for name in unknown_variables():
        log.warning("%s is not a setting, and has no effect", name)

    _allow_many_connections()
    pool = SolverPool(most_idle=settings.workers + SPARE_PROCESSES)
    status = 1
    try:
        status = _run(settings, pool, address, port, with_api)
    except Exception:
        log.exception("The service failed")
    finally:
        _exit(pool, status)


def _check(settings: Settings, address: str, port: int | None, with_api: bool) -> None:
    is_guarded = settings.api_keys or settings.allow_keyless
    if port is not None and not is_guarded and not is_loopback(address):
        raise SettingsError(
            f"Anyone who can reach {address} could use this service. Set TOURWRIGHT_API_KEYS, or "
            "TOURWRIGHT_ALLOW_KEYLESS=true if something else keeps strangers out."
        )
    if not with_api and settings.workers == 0:
        raise SettingsError("With TOURWRIGHT_WORKERS=0 a worker would have nothing to do.")


def _allow_many_connections() -> None:
    """The usual soft limit, 1,024 open files, is reached by as many streams."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):  # some systems refuse their own hard limit
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def _run(
    settings: Settings, pool: SolverPool, address: str, port: int | None, with_api: bool
) -> int:
    gc.disable()
    # These take a second or two, during which the pool is already loading the solver.
    from app.api.server import Server
    from app.jobs.database import DatabaseUnusableError
    from app.jobs.host import Host
    from app.main import create_app, create_worker_app

    gc.freeze()  # or every full collection would stall the event loop to look at the libraries
    gc.enable()
    try:
        host = Host(settings, pool)
        host.start()
    except DatabaseUnusableError as error:
        log.error("%s", error)
        return 1

    def stop() -> None:
        if not host.stopping.is_set():
            log.info("Stopping")
            threading.Timer(EXIT_DEADLINE, _exit, [pool, 1]).start()
            host.stop()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        if port is None:
            host.stopping.wait()
        else:
            app = create_app(host) if with_api else create_worker_app(host)
            Server(app, address, port, on_stop=stop).run()
    except KeyboardInterrupt:  # uvicorn raises the signal again once it has stopped
        pass
    finally:
        stop()
        host.finish_stopping()
    return 0


def _exit(pool: SolverPool, status: int) -> NoReturn:
    """Without waiting for threads: those of jobs that were handed back never end."""
    pool.close()
    os._exit(status)
