"""The page of a service that has API keys, or tiles."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from benchmarks.servers.service import Service
from tests.web.conftest import SCREENS
from tests.web.problems import across_town, along_a_road
from tests.web.visitor import expect

ATTRIBUTION = "© <b>Mapmakers</b> & $friends"


class GreenTiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" style="background: lime"/>')


@pytest.fixture(scope="module")
def tile_url():
    with ThreadingHTTPServer(("127.0.0.1", 0), GreenTiles) as tiles:
        threading.Thread(target=tiles.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{tiles.server_port}/tiles/{{z}}/{{x}}/{{y}}"
        tiles.shutdown()


@pytest.fixture(scope="module")
def service(tmp_path_factory, tile_url):
    with Service(
        database_url=f"sqlite:///{tmp_path_factory.mktemp('page')}/jobs.sqlite",
        workers=1,
        api_keys="open-sesame",
        tile_url=tile_url,
        tile_attribution=ATTRIBUTION,
    ) as service:
        yield service.ready()


def enter_key(visitor, key):
    visitor["#key"].fill(key)
    visitor["#key"].press("Enter")


def test_the_key_is_asked_for_and_kept_out_of_addresses(visit, service):
    visitor = visit(service.url)
    expect(visitor["#key-note"]).to_have_text("This service needs a key.")
    enter_key(visitor, "wrong")
    expect(visitor["#key-note"]).to_have_text("The service refused this key.")

    enter_key(visitor, "open-sesame")
    visitor.solve(along_a_road())
    visitor.page.reload()
    visitor.await_end()
    assert not [url for url in [visitor.page.url, *visitor.requests] if "sesame" in url]

    colleague = visit(visitor.page.url)
    expect(colleague["#key"]).to_be_focused()
    enter_key(colleague, "open-sesame")
    colleague.await_end()


def test_tiles_lie_under_places_on_the_globe_only(visit, service):
    visitor = visit(service.url)
    enter_key(visitor, "open-sesame")
    visitor.solve(along_a_road())
    assert not [url for url in visitor.requests if "/tiles/" in url]

    with visitor.page.expect_response("**/tiles/**"):
        visitor.solve(across_town())

    # Where the OpenStreetMap numbering puts 52.51 N, 13.415 E.
    assert any(url.endswith(("/13/4401/2686", "/14/8802/5373")) for url in visitor.requests)
    expect(visitor["#attribution"]).to_have_text(ATTRIBUTION)
    expect(visitor["#attribution"]).to_be_visible()
    expect(visitor.button("Show streets")).to_be_hidden()


@pytest.mark.slow
def test_streets_are_loaded_only_in_a_browser_that_asks(visit, start_service, tile_url):
    service = start_service(workers=1, osm_tile_url=tile_url).ready()
    address = f"{service.url}/#job={service.submit(across_town())}"
    for screen in SCREENS.values():
        visitor = visit(address, **screen)
        visitor.await_end()
        expect(visitor["#streets"]).to_contain_text("sees your IP address and this area")
        assert all(url.startswith(service.url) for url in visitor.requests)

        with visitor.page.expect_response("**/tiles/**"):
            visitor.button("Show streets").click()
        expect(visitor.page.get_by_text("© OpenStreetMap contributors")).to_be_visible()
        with visitor.page.expect_response("**/tiles/**"):
            visitor.page.reload()
        visitor.check_access()

        visitor.button("Hide streets").click()
        visitor.requests.clear()
        visitor.page.reload()
        visitor.await_end()
        assert all(url.startswith(service.url) for url in visitor.requests)
