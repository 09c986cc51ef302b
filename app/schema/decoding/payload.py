"""A body as it was sent, perhaps compressed and in any encoding, and its text in UTF-8."""

import codecs
import io
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from app.schema.decoding.kinds import refuse_other_kinds
from app.schema.faults import InvalidProblem

_SMALL_BYTES = 2**14  # is checked in less time than another process needs to be asked
_PIECE_BYTES = 2**16
_MAX_MEMBERS = 10_000  # of one gzip stream; bgzip begins one every 64 KiB
_GZIP = 16 + zlib.MAX_WBITS
# Python also has codecs that are no character sets, such as punycode.
_CHARACTER_SETS = re.compile(r"iso8859-|cp\d|koi8|mac-|shift_jis|euc_|gb|big5")


class TooLargeError(Exception):
    @classmethod
    def check(cls, size: int, limit: int) -> None:
        if size > limit:
            raise cls(
                f"The body is larger than the limit, {limit} bytes (TOURWRIGHT_MAX_BODY_BYTES)."
            )


class BrokenGzipError(Exception):
    def __str__(self) -> str:
        return "The body is not the gzip that Content-Encoding says."


@dataclass(frozen=True, slots=True)
class Payload:
    content: bytes
    limit: int  # on its bytes, once unpacked
    is_gzip: bool = False
    charset: str | None = None  # as declared

    @property
    def is_small(self) -> bool:
        return not self.is_gzip and len(self.content) <= _SMALL_BYTES

    def unpacked(self) -> bytes:
        return _join(_unpack(self.content), self.limit) if self.is_gzip else self.content

    def unpacked_if_small(self) -> "Payload":
        if self.is_gzip and len(self.content) <= _SMALL_BYTES:
            with suppress(TooLargeError):
                content = _join(_unpack(self.content), min(self.limit, _SMALL_BYTES))
                return replace(self, content=content, is_gzip=False)
        return self

    def text(self) -> bytes:
        """Raises `BrokenGzipError`, `TooLargeError` or `InvalidProblem`."""
        content = self.unpacked()
        pieces = _transcode(content, self.charset)
        return content if pieces is None else _join(pieces, self.limit)


def as_utf8(content: bytes) -> bytes:
    """Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark."""
    pieces = _transcode(content, None)
    return content if pieces is None else b"".join(pieces)


def _transcode(content: bytes, charset: str | None) -> Iterator[bytes] | None:
    """None for text that is plain UTF-8 already."""
    refuse_other_kinds(content)
    encoding = json.detect_encoding(content)
    if encoding != "utf-8":
        return _decode(content, encoding)
    try:
        if not content.isascii():
            all(_decode(content, encoding))
    except InvalidProblem:
        # Only now, since many clients declare Latin-1 whatever they send.
        if declared := character_set(charset):
            return _decode(content, declared)
        raise
    return None


def character_set(charset: str | None) -> str | None:
    try:
        name = codecs.lookup(charset or "").name
    except (LookupError, ValueError):
        return None
    if name == "iso8859-1":
        return "cp1252"  # as browsers do: it has the euro sign where Latin-1 has control codes
    return name if _CHARACTER_SETS.match(name) else None


def _decode(content: bytes, encoding: str) -> Iterator[bytes]:
    """Piece by piece, since one emoji makes a Python string take four bytes a character."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(content), _PIECE_BYTES):
        end = start + _PIECE_BYTES
        try:
            yield decoder.decode(content[start:end], end >= len(content)).encode()
        except UnicodeError as error:
            line = content.count(b"\n", 0, start + getattr(error, "start", 0)) + 1
            name = encoding.removesuffix("-sig").upper()
            raise InvalidProblem.at(
                (), f"Line {line} is not valid {name}. Save the text as UTF-8."
            ) from None


def _unpack(packed: bytes) -> Iterator[bytes]:
    member, members = zlib.decompressobj(_GZIP), 1
    for start in range(0, len(packed), _PIECE_BYTES):
        piece = packed[start : start + _PIECE_BYTES]
        while piece := piece.lstrip(b"\0") if member.eof else piece:  # zeros may pad a member
            if member.eof:
                member, members = zlib.decompressobj(_GZIP), members + 1
            if members > _MAX_MEMBERS:
                raise BrokenGzipError
            try:
                yield member.decompress(piece, 4 * _PIECE_BYTES)
            except zlib.error:
                raise BrokenGzipError from None
            piece = member.unused_data if member.eof else member.unconsumed_tail
    if packed and not member.eof:
        raise BrokenGzipError


def _join(pieces: Iterable[bytes], limit: int) -> bytes:
    whole = io.BytesIO()
    for piece in pieces:
        TooLargeError.check(whole.tell() + len(piece), limit)
        whole.write(piece)
    return whole.getvalue()
