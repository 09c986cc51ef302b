"""The page's files and their headers, without a browser."""

import pytest

from app.api.page import content_security_policy
from app.settings import SettingsError, load_settings


def directives(policy):
    return dict(directive.split(" ", 1) for directive in policy.split("; "))


@pytest.mark.parametrize(
    ("path", "media_type"),
    [("/", "text/html"), ("/page/main.js", "text/javascript"), ("/page/icon.svg", "image/svg+xml")],
)
def test_files_may_load_nothing_inline_and_only_tiles_from_outside(server, path, media_type):
    headers = server.client.get(path).raise_for_status().headers
    policy = directives(headers["content-security-policy"])

    assert headers["content-type"].startswith(media_type)
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy.pop("img-src") == "'self' https://tile.openstreetmap.org"
    assert set(policy.values()) == {"'none'", "'self'", "'script'"}


@pytest.mark.parametrize("name", ["missing.js", "index.html", "..%2Fsettings.py"])
def test_no_other_file_is_served(server, name):
    assert server.client.get(f"/page/{name}").status_code == 404


def test_a_tile_server_may_send_images_and_nothing_else():
    plain = directives(content_security_policy(None))
    tiled = directives(content_security_policy("https://tiles.example:8443/{z}/{x}/{y}.png?k=1"))

    assert tiled == plain | {"img-src": "'self' https://tiles.example:8443"}


def test_the_offer_of_streets_can_be_withdrawn(monkeypatch):
    monkeypatch.setenv("TOURWRIGHT_OSM_TILE_URL", "none")

    assert load_settings().osm_tile_url is None


@pytest.mark.parametrize(
    "url",
    [
        "tiles.example/{z}/{x}/{y}.png",
        "https://tiles.example/{z}/{x}.png",
        "https://{s}.tiles.example/{z}/{x}/{y}.png",
        "https://tiles.example/{z}/{x}/{y}{r}.png",
        "https://tiles.example; script-src */{z}/{x}/{y}.png",
    ],
)
def test_an_unusable_tile_url_is_refused_by_name(monkeypatch, url):
    monkeypatch.setenv("TOURWRIGHT_TILE_URL", url)

    with pytest.raises(SettingsError, match="TOURWRIGHT_TILE_URL: expected https://host/path"):
        load_settings()
