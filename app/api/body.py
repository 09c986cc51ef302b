"""A request's body, within the limit on its size.

Content-Type is not looked at: the body is JSON, whatever curl calls it.
"""

import asyncio
import gzip
import io
import zlib
from typing import Annotated

from fastapi import Depends, HTTPException, Request

from app.api.state import ThisHost

PIECE_BYTES = 2**20


async def read_body(request: Request, host: ThisHost) -> bytes:
    limit = host.settings.max_body_bytes
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise HTTPException(415, "The only Content-Encoding is gzip.", {"Accept-Encoding": "gzip"})
    _check_size(int(request.headers.get("content-length", 0)), limit)
    body = io.BytesIO()
    async for chunk in request.stream():
        _check_size(body.tell() + len(chunk), limit)
        body.write(chunk)
    if encoding.endswith("gzip"):
        return await asyncio.to_thread(_unpack, body, limit)
    return body.getvalue()


Body = Annotated[bytes, Depends(read_body)]


def _unpack(packed: io.BytesIO, limit: int) -> bytes:
    """Measures first and keeps nothing, so that a small body cannot claim much memory."""
    packed.seek(0)
    try:
        with gzip.GzipFile(fileobj=packed) as unpacked:
            while unpacked.read(PIECE_BYTES):
                _check_size(unpacked.tell(), limit)
            size = unpacked.tell()
            unpacked.rewind()
            return unpacked.read(size)
    except (OSError, EOFError, zlib.error):
        raise HTTPException(400, "The body is not the gzip that Content-Encoding says.") from None


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise HTTPException(
            413, f"The body is larger than the limit, {limit} bytes (TOURWRIGHT_MAX_BODY_BYTES)."
        )
