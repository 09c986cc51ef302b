"""Who may call the API: the holder of a key or, with no keys, anything but a foreign web page."""

import hashlib
import hmac
from contextlib import suppress
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.rates import RateLimit
from app.api.state import ThisHost
from app.schema.faults import quote
from app.settings import Settings

_bearer = HTTPBearer(auto_error=False, description="Needed only where the service has API keys.")


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


async def authenticate(
    request: Request,
    host: ThisHost,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> str:
    """The name under which the caller's jobs are stored."""
    if not host.settings.api_keys:
        _refuse_foreign_name(request, host.settings)
        _refuse_foreign_page(request)
        return ""
    # Digests are all of one length, and each is compared, so the time taken tells nothing.
    owner = digest(credentials.credentials.strip() if credentials else "")
    known = (digest(key.get_secret_value()) for key in host.settings.api_keys)
    if not sum(hmac.compare_digest(owner, key) for key in known):
        raise HTTPException(
            401,
            "This needs a valid API key, sent as `Authorization: Bearer KEY`.",
            {"WWW-Authenticate": "Bearer"},
        )
    return owner


async def identify(request: Request, owner: Annotated[str, Depends(authenticate)]) -> str:
    """The same, for a request that counts against the caller's rate."""
    rate_limit: RateLimit | None = request.app.state.rate_limit
    if rate_limit:
        rate_limit.count(owner)
    return owner


Owner = Annotated[str, Depends(identify)]


def _refuse_foreign_page(request: Request) -> None:
    """A browser lets any page post to any address, but says whose page it is."""
    origin = request.headers.get("origin")
    if site := request.headers.get("sec-fetch-site"):
        is_link = request.method == "GET" and request.headers.get("sec-fetch-mode") == "navigate"
        is_foreign = site not in ("same-origin", "none") and not is_link
    else:
        is_foreign = bool(origin and origin.partition("://")[2] != request.headers.get("host"))
    if is_foreign:
        raise HTTPException(403, "A service without API keys answers no page of another origin.")


def _refuse_foreign_name(request: Request, settings: Settings) -> None:
    """A page's owner can point its domain at this machine, and so make the origins equal."""
    name = request.headers.get("host", "")
    with suppress(ValueError):
        name = urlsplit(f"//{name}").hostname or ""
        if "." not in name or name.endswith(".localhost") or ip_address(name):
            return
    if name not in map(str.lower, settings.allowed_hosts):
        raise HTTPException(
            403,
            f"A service without API keys does not answer to the name {quote(name)}, "
            "unless that is in TOURWRIGHT_ALLOWED_HOSTS.",
        )
