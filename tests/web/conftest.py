"""Real Chromium on a real service."""

import pytest

from tests.support import needs
from tests.web.visitor import Visitor

SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 800}},
    "phone": {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True},
}


# Not for the session: Playwright keeps an event loop running, which would be in others' way.
@pytest.fixture(scope="package")
def browser():
    chromium = needs.program("chromium", "chromium-browser", "google-chrome")
    api = needs.module("playwright.sync_api")
    api.expect.set_options(timeout=10_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def open_profile(browser, **device):
    return Visitor(browser.new_page(**SCREENS["desktop"] | device))


@pytest.fixture
def visit(browser):
    """Opens an address in a new profile. A script's error or a refused load fails the test."""
    visitors = []

    def open_page(url, **device):
        visitors.append(open_profile(browser, **device))
        visitors[-1].open(url)
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.page.close()
    assert [error for visitor in visitors for error in visitor.errors] == []


@pytest.fixture(params=SCREENS)
def dispatcher(request, visit, server):
    """The page in a new profile, once at each size of screen."""
    return visit(server.url, **SCREENS[request.param])


@pytest.fixture(scope="package")
def regular(browser):
    """A new profile costs more than most tests, so those that need none share this tab."""
    return open_profile(browser)


@pytest.fixture
def visitor(regular, server):
    """The page, freshly loaded."""
    regular.open(server.url)
    yield regular
    regular.page.unroute_all()
    assert regular.errors == []
