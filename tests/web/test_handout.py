"""Run sheets and spreadsheets for the drivers. Navigation links are read, and never followed."""

import io
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from benchmarks.browser.clicks import count_visits
from benchmarks.browser.paper import links, page_count, print_run_sheets
from tests.web.problems import BRIEFLY, along_a_road
from tests.web.sheets import MARKUP
from tests.web.visitor import expect

pytestmark = pytest.mark.slow

GOOGLE = "https://www.google.com/maps/dir/?api=1&destination="
NOTE = "<script>alert(2)</script>"


def two_rounds():
    """The van has A and then B, the other vehicle has C, and none can take D."""
    depot = {"lat": 52.5, "lon": 13.4}

    def to(lat, address, **more):
        return {"location": {"lat": lat, "lon": 13.41, "address": address}, **more}

    meta = {"Customer": "Ida Brandt", "Phone": "+49 (0)30 123-456", "Mobile": "javascript:go(1)"}
    return {
        "name": MARKUP,
        "date": "2027-03-02",
        "timezone": "Europe/Berlin",
        "vehicles": [
            {"id": "van", "start": depot, "shift": ["08:00", "17:00"], "fixed_departure": True},
            {"id": MARKUP, "start": depot, "end": depot, "shift": ["08:00", "17:00"]},
        ],
        "orders": [
            {
                "id": "A",
                "vehicle": "van",
                "amount": {"kg": 4},
                "delivery": to(52.51, "Ring 1", time_windows=[["09:00", "09:30"]]),
                "meta": meta,
            },
            {"id": "B", "delivery": to(52.52, "Ring 2", time_windows=[["10:00", "11:00"]])},
            {"id": "C", "vehicle": MARKUP, "pickup": to(52.49, MARKUP), "meta": {MARKUP: NOTE}},
            {"id": "D", "skills": ["crane"], "delivery": to(52.53, "Ring 4")},
        ],
        "options": BRIEFLY,
    }


def saved(visitor, button):
    with visitor.page.expect_download() as download:
        visitor.button(button).click()
    return Path(download.value.path()).read_bytes()


def addresses(sheet):
    return sheet.get_by_role("link").evaluate_all("links => links.map((link) => link.href)")


def test_each_vehicle_has_a_sheet_on_the_screen_and_on_paper(dispatcher, server):
    dispatcher.solve(two_rounds())
    dispatcher.button("Run sheets").click()
    van, other = (dispatcher[".run-sheet"].nth(turn) for turn in (0, 1))

    expect(dispatcher["#run-sheets"]).to_contain_text("1 order is unassigned")
    expect(van).to_contain_text("Tuesday, 2 March 2027")
    expect(van.locator("tbody tr").nth(0)).to_contain_text("Load 2 orders: A, B")
    for words in ("Window 09:00\N{EN DASH}09:30", "Delivery A Ida Brandt · 4 kg", "Ring 1"):
        expect(van.locator("tbody tr").nth(1)).to_contain_text(words)
    expect(other).to_contain_text(f"{MARKUP}: {NOTE}")
    expect(other).to_contain_text("Unload 1 order: C")
    expect(dispatcher["#run-sheets img"]).to_have_count(0)
    of_van = [
        f"{GOOGLE}52.5,13.4",
        "tel:+4930123456",
        f"{GOOGLE}52.51,13.41",
        f"{GOOGLE}52.52,13.41",
    ]
    assert addresses(van) == of_van
    assert dispatcher["#run-sheets"].evaluate("each => each.scrollWidth <= each.clientWidth")
    dispatcher.check_access()

    pdf = print_run_sheets(dispatcher.page)
    assert page_count(pdf) == 2
    assert set(links(pdf)) == {*of_van, f"{GOOGLE}52.49,13.41"}
    dispatcher["#run-sheets"].get_by_label("Vehicle").select_option(label="van")
    assert page_count(dispatcher.page.pdf()) == 1
    assert all(url.startswith(server.url) for url in dispatcher.requests)


def test_a_saved_sheet_reads_on_a_phone_without_the_service(visit, server, tmp_path):
    visitor = visit(server.url)
    visitor.solve(two_rounds())
    visitor.button("Run sheets").click()
    visitor.page.get_by_label("Links open").select_option("Apple Maps")
    assert addresses(visitor[".run-sheet"].last)[1] == "https://maps.apple.com/?daddr=52.49,13.41"
    visitor.page.get_by_label("Links open").select_option("Waze")
    visitor.button("Close").click()
    visitor.button("Run sheets").click()
    visitor["#run-sheets"].get_by_label("Vehicle").select_option(label=MARKUP)
    (file := tmp_path / "sheet.html").write_bytes(saved(visitor, "Save for a phone"))

    driver = visit(file.as_uri(), viewport={"width": 360, "height": 740}, is_mobile=True)
    assert driver.page.title() == f"{MARKUP} - {MARKUP}"
    expect(driver[".run-sheet"]).to_contain_text(f"{MARKUP}: {NOTE}")
    expect(driver["img"]).to_have_count(0)
    link = driver.page.get_by_role("link", name="Navigate to Pickup of C")
    expect(link).to_have_attribute("href", "https://waze.com/ul?ll=52.49,13.41&navigate=yes")
    assert link.bounding_box()["height"] >= 44
    assert driver.requests == [file.as_uri()]
    driver.check_access()


def test_what_is_handed_out_is_the_plan_as_changed_by_hand(dispatcher):
    def orders_of_van():
        book = CalamineWorkbook.from_filelike(io.BytesIO(saved(dispatcher, "Download spreadsheet")))
        rows = book.get_sheet_by_name("van").to_python()
        return [cell for row in rows for cell in row if cell in ("A", "B")]

    dispatcher.solve(two_rounds())
    assert orders_of_van() == ["A", "B"]
    dispatcher.choose("B")
    dispatcher.button("Earlier").click()
    dispatcher.await_outcome("B")

    assert orders_of_van() == ["B", "A"]
    dispatcher.button("Run sheets").click()
    expect(dispatcher["#run-sheets"]).to_contain_text("The plan has 1 violation")
    expect(dispatcher[".run-sheet tbody tr"].nth(2)).to_contain_text("too late")


def test_a_live_day_ticks_what_is_done_and_a_plane_has_no_links(visitor, server):
    problem = along_a_road()
    tours = server.client.post("/v1/solve", json=problem).raise_for_status().json()["tours"]
    visitor.solve(problem | {"live": {"now": 30, "tours": tours}})
    visitor.button("Run sheets").click()

    expect(visitor[".run-sheet .visit"]).to_contain_text(["Done", "50, 0", "100, 0"])
    expect(visitor[".run-sheet .visit.done"]).to_have_count(1)
    assert addresses(visitor[".run-sheet"]) == []


def test_five_clicks_lead_from_a_dropped_sheet_to_paper(visit, server, tmp_path):
    first, later = count_visits(visit(server.url).page, server.url, 100, tmp_path)

    assert (first[1], first[3]) == ("5", "100")
    assert later[1:4] == ["4", "0", "100"]
