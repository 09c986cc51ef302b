"""Keeps a crowd from holding the event loop, which serves whoever is ready in strict sequence."""

import asyncio

from starlette.types import ASGIApp, Receive, Scope, Send

CROWD = 20
ACCEPTING_PAUSE = 0.001  # seconds; the loop accepts one connection in each of its rounds


class Turnstile:
    """Lets one task pass in each round of the loop, and pauses between them in a crowd."""

    def __init__(self, pause: float = 0) -> None:
        self._pause = pause
        self._lock = asyncio.Lock()
        self._waiting = 0

    async def wait(self) -> None:
        self._waiting += 1
        try:
            async with self._lock:
                await asyncio.sleep(self._pause if self._waiting > CROWD else 0)
        finally:
            self._waiting -= 1


class PacedReads:
    """Middleware for the streams and polls under a prefix, which may come by the thousand."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app = app
        self._prefix = prefix
        self._turnstile = Turnstile(ACCEPTING_PAUSE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "GET" and scope["path"].startswith(self._prefix):
            await self._turnstile.wait()
        await self._app(scope, receive, send)
