"""Uvicorn, told how to announce itself and how to stop in time."""

import logging
import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI

DRAIN_TIMEOUT = 4  # seconds for requests under way, whose searches have been asked to stop
KEEP_ALIVE = 75  # longer than a proxy's usual 60 s, so that it never reuses a closing connection

log = logging.getLogger(__name__)


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI, address: str, port: int, on_stop: Callable[[], None]) -> None:
        super().__init__(
            uvicorn.Config(
                app,
                address,
                port,
                log_config=None,
                ws="none",
                timeout_keep_alive=KEEP_ALIVE,
                timeout_graceful_shutdown=DRAIN_TIMEOUT,
            )
        )
        self._on_stop = on_stop

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        address, port = self.servers[0].sockets[0].getsockname()[:2]
        log.info("Listening on http://%s:%d", f"[{address}]" if ":" in address else address, port)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._on_stop()  # first, or uvicorn would wait for streams that never end
        await super().shutdown(sockets)
