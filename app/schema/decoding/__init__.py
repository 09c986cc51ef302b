"""From a request's bytes to plain JSON data, in bounded time and memory."""

from app.schema.decoding.parsing import decode_accepted, decode_json, fingerprint
from app.schema.decoding.payload import BrokenGzipError, Payload, TooLargeError

__all__ = [
    "BrokenGzipError",
    "Payload",
    "TooLargeError",
    "decode_accepted",
    "decode_json",
    "fingerprint",
]
