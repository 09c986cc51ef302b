"""A request's body, within the limit on its size and the bound on all bodies in flight.

The body is JSON, whatever Content-Type calls it. It stays as it was sent: unpacking and decoding
are left to the process that parses it.
"""

import asyncio
import io
from collections.abc import AsyncIterator
from email.message import Message
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.requests import ClientDisconnect

from app.api.room import Claim, Room
from app.api.state import ThisHost
from app.schema.decoding import Payload, TooLargeError

PATIENCE = 60  # seconds for the next piece of a body, which holds room meanwhile


async def _claim_room(request: Request) -> AsyncIterator[Claim]:
    room: Room = request.app.state.room
    with room.claim() as claim:
        yield claim


OwnRoom = Annotated[Claim, Depends(_claim_room)]
"""Held until the request has been answered."""


async def read_body(request: Request, host: ThisHost, room: OwnRoom) -> Payload:
    limit = host.settings.max_body_bytes
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise HTTPException(415, "The only Content-Encoding is gzip.", {"Accept-Encoding": "gzip"})
    TooLargeError.check(int(request.headers.get("content-length", 0)), limit)
    content, pieces = io.BytesIO(), request.stream()
    while piece := await _next_piece(pieces):
        TooLargeError.check(content.tell() + len(piece), limit)
        await room.grow(len(piece))
        content.write(piece)
    body = Payload(content.getvalue(), limit, encoding.endswith("gzip"), _charset(request))
    return body.unpacked_if_small()


Body = Annotated[Payload, Depends(read_body)]


async def read_text(body: Payload, size: int, room: Claim) -> bytes:
    """In UTF-8, to be stored. Its size is known from the check."""
    if body.is_gzip:
        await room.grow(size)
    return body.text() if body.is_small else await asyncio.to_thread(body.text)


async def _next_piece(pieces: AsyncIterator[bytes]) -> bytes:
    try:
        async with asyncio.timeout(PATIENCE):
            return await anext(pieces, b"")
    except TimeoutError:
        raise ClientDisconnect from None


def _charset(request: Request) -> str | None:
    header = Message()
    header["content-type"] = request.headers.get("content-type", "")
    return header.get_content_charset()
