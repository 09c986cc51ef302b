"""Serves the page at `/` and its files, under a strict content security policy."""

import html
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from fastapi import APIRouter, HTTPException
from fastapi.responses import HTMLResponse, Response

from app.settings import Settings

PACKAGE = Path(__file__).parents[1]
WEB = PACKAGE / "web"
# A wheel holds the examples inside the package; a checkout keeps them beside it.
EXAMPLES = WEB / "examples" if (WEB / "examples").is_dir() else PACKAGE.parent / "examples"

# Not left to `mimetypes`, which on Windows may call a script plain text.
MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


def page_routes(settings: Settings) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    page = Template((WEB / "index.html").read_text(encoding="utf-8")).substitute(
        tile_url=html.escape(settings.tile_url or ""),
        tile_attribution=html.escape(settings.tile_attribution),
        osm_tile_url=html.escape(settings.osm_tile_url or ""),
    )
    files = {
        path.relative_to(WEB).as_posix(): path
        for path in WEB.rglob("*")
        if path.suffix in MEDIA_TYPES
    } | {path.name: path for path in EXAMPLES.iterdir() if path.suffix in MEDIA_TYPES}
    headers = {
        "Cache-Control": "no-cache",  # An upgrade must not mix old modules with new ones.
        "Content-Security-Policy": content_security_policy(
            settings.tile_url or settings.osm_tile_url
        ),
        "X-Content-Type-Options": "nosniff",
    }

    @router.get("/")
    async def read_page() -> HTMLResponse:
        return HTMLResponse(page, headers=headers)

    @router.get("/page/{name:path}")
    async def read_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404, "The page has no such file.")
        path = files[name]
        # The modules are small and many: a thread for each would cost more than the reading.
        return Response(path.read_bytes(), media_type=MEDIA_TYPES[path.suffix], headers=headers)

    return router


def content_security_policy(tile_url: str | None) -> str:
    images = "'self'"
    if tile_url:
        server = urlsplit(tile_url)
        images += f" {server.scheme}://{server.netloc}"
    return (
        f"default-src 'none'; script-src 'self'; style-src 'self'; img-src {images}; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    )
