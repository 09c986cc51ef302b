"""Which URLs may be called. The operator lists prefixes, and a client chooses within them."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

import httpx

_DOT_SEGMENT = re.compile(r"[/\\]\.\.?([/\\;\s\0]|$)")


def read_prefix(text: str) -> str:
    """In the one spelling that `allowed_url` compares with. Raises ValueError."""
    url = _read_url(text)
    if url.query:
        raise ValueError("a prefix may not have a query")
    return _without_query(url).rstrip("/")


def allowed_url(text: str, prefixes: Iterable[str]) -> str:
    """The URL as it will be called. Raises ValueError with the cause."""
    url = _read_url(text)
    address = _without_query(url)
    if not any(f"{address}/".startswith(f"{prefix}/") for prefix in prefixes):
        raise ValueError("it begins with none of TOURWRIGHT_WEBHOOK_URLS")
    return f"{address}?{url.query.decode()}" if url.query else address


def origin_of(url: str) -> str:
    """What all allowed URLs with this one's scheme, host and port begin with."""
    return url[: url.index("/", len("https://")) + 1]


def _read_url(text: str) -> httpx.URL:
    """By the parser that makes the call, so that the check and the call cannot disagree."""
    try:
        url = httpx.URL(text.strip())
        # Only a scheme in lower case loses its default port.
        url = url.copy_with(scheme=url.scheme, port=url.port)
        is_complete = url.scheme in ("http", "https") and url.host and 0 <= (url.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        is_complete = False
    if not is_complete:
        raise ValueError("expected a URL like https://host/path")
    if url.userinfo:
        raise ValueError("it may not hold a user or a password")
    # Plain dots have been resolved. The receiver might resolve escaped ones, out of the prefix.
    path = url.path
    while path != (unescaped := unquote(path)):
        path = unescaped
    if _DOT_SEGMENT.search(path):
        raise ValueError("its path may not have an escaped '.' or '..'")
    return url


def _without_query(url: httpx.URL) -> str:
    return f"{url.scheme}://{url.netloc.decode()}{url.raw_path.partition(b'?')[0].decode()}"
