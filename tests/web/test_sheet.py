"""From a spreadsheet to a problem: columns, faulty rows, the day and the fleet."""

import pytest

from benchmarks.browser.paper import drop
from benchmarks.problems.workbooks import as_xlsx
from tests.web.sheets import MARKUP, await_state, enter, field, give, plan
from tests.web.visitor import expect

pytestmark = pytest.mark.slow

DEPOT = {"Starts at": "52.5, 13.4"}
PLAIN = "id,lat,lon,weight (kg)\nA,52.51,13.41,4\nB,52.52,13.42,5\n"
VANS = "id,start_lat,start_lon,count\nlorry,52.5,13.4,3\n"


def test_faulty_rows_are_mended_in_place_or_left_out(dispatcher):
    rows = [
        ["id", "lat", "lon", "until", MARKUP],
        ["A", 52.51, 13.41, MARKUP, "x"],
        ["B", 52.52, 13.42, "soon", "y"],
        ["C", 52.53, 13.43, "later", "z"],
        ["D", 52.54, 13.44, "never", "z"],
    ]
    dispatcher.check_access()
    give(dispatcher, as_xlsx({"Orders": rows}), "Monday.xlsx")
    await_state(dispatcher, "4 faults to fix")
    row = {n: dispatcher.page.get_by_role("group", name=f"Row {n}") for n in (2, 3, 4)}
    expect(row[2].get_by_label("until")).to_have_value(MARKUP)
    expect(row[3]).to_contain_text("not 'soon'")
    expect(dispatcher["#review img"]).to_have_count(0)
    dispatcher.check_access()

    dispatcher.button("Plan the day").click()
    expect(row[2].get_by_label("until")).to_be_focused()
    row[2].get_by_label("until").fill("11:00")
    dispatcher.page.keyboard.press("Enter")
    expect(row[2]).to_contain_text("Fixed")
    row[3].get_by_label("until").fill("12:00")
    dispatcher.button("Leave out all").click()
    await_state(dispatcher, "Now describe the fleet")
    row[4].get_by_role("button", name="Put back").click()
    await_state(dispatcher, "1 fault to fix")
    row[4].get_by_role("button", name="Edit the whole row").click()
    row[4].get_by_label("id", exact=True).fill("C2")
    row[4].get_by_label("until").fill("")
    enter(dispatcher, DEPOT)
    await_state(dispatcher, "1 row left out")

    problem = plan(dispatcher)
    assert problem["name"] == "Monday"
    assert [order["id"] for order in problem["orders"]] == ["A", "B", "C2"]
    closes = [order["delivery"]["time_windows"][0][1] for order in problem["orders"][:2]]
    assert [time[-5:] for time in closes] == ["11:00", "12:00"]


def test_columns_are_corrected_once_for_all_sheets_like_this(dispatcher):
    sheet = "Nr;Hoch;Quer;Halt\n7;52,51;13,41;90\n"
    give(dispatcher, sheet)
    expect(dispatcher["#sheet-remarks"]).to_contain_text("No column says where the orders go")
    expect(dispatcher["#sheet-remarks"]).not_to_contain_text("`")
    for header, meaning in {
        "Hoch": "Latitude",
        "Quer": "Longitude",
        "Halt": "Time at stop",
    }.items():
        field(dispatcher, f"Read {header} as").select_option(label=meaning)
    field(dispatcher, "Unit of Halt").select_option("s")
    enter(dispatcher, DEPOT)
    await_state(dispatcher, "1 order and 1 vehicle are ready")
    dispatcher.check_access()

    dispatcher.page.reload()
    give(dispatcher, sheet.replace("52,51", "52,53"), "Tuesday.csv")
    delivery = plan(dispatcher)["orders"][0]["delivery"]
    assert delivery == {"location": {"lat": 52.53, "lon": 13.41}, "service": 90}
    dispatcher.page.get_by_role("link", name="New plan").click()
    expect(field(dispatcher, "Unit of Halt")).to_have_value("s")
    dispatcher.button("Forget my choices").click()
    expect(field(dispatcher, "Read Hoch as")).to_have_value("meta")


def test_the_fleet_form_is_checked_sent_and_remembered(dispatcher):
    give(dispatcher, PLAIN)
    await_state(dispatcher, "Now describe the fleet")
    dispatcher.button("Plan the day").click()
    expect(field(dispatcher, "Starts at")).to_be_focused()
    enter(dispatcher, {"Starts at": "95.5, 113.4"})
    expect(dispatcher["#fleet"]).to_contain_text("A latitude is from -90 to 90")
    expect(field(dispatcher, "Starts at")).to_have_attribute("aria-invalid", "true")
    enter(dispatcher, {"How many": "2", "Starts at": "52,5; 13,4", "Capacity, kg": "7.125"})
    dispatcher.button("Add another kind").click()
    dispatcher.page.keyboard.insert_text('Bike "Zoë", red')
    dispatcher.page.get_by_text("End, break and skills").last.click()
    field(dispatcher, "Ends at its last stop instead").last.check()
    enter(dispatcher, {"Shift ends": "14:00", "Break, minutes": "20", "Skills": "cold, stairs"})
    await_state(dispatcher, "3 vehicles")
    dispatcher.check_access()

    dispatcher.page.reload()
    give(dispatcher, PLAIN)
    van, _, bike = plan(dispatcher)["vehicles"]
    depot = {"lat": 52.5, "lon": 13.4}
    assert van == {
        "id": "Van-1",
        "start": depot,
        "end": depot,
        "shift": ["08:00", "17:00"],
        "capacity": {"kg": 7.125},
    }
    assert bike == {
        "id": 'Bike "Zoë", red',
        "start": depot,
        "shift": ["08:00", "14:00"],
        "skills": ["cold", "stairs"],
        "breaks": [{"duration": 1200, "time_windows": [["12:00", "13:30"]]}],
    }


def test_vehicles_come_from_a_second_file_or_the_workbook(visit, server, tmp_path):
    visitor = visit(server.url)
    (tmp_path / "fleet.csv").write_text(VANS + "\n" * 200)
    (tmp_path / "today.csv").write_text(PLAIN)
    drop(visitor.page, tmp_path / "fleet.csv", tmp_path / "today.csv")
    await_state(visitor, "2 orders and 3 vehicles")
    expect(visitor["#fleet"]).to_be_hidden()
    field(visitor, "Read count as").select_option("meta")
    await_state(visitor, "2 orders and 1 vehicle ")
    visitor.button("Forget my choices").click()
    await_state(visitor, "2 orders and 3 vehicles")

    give(visitor, b"PK\x03\x04 cut short", "vans.xlsx", "#vehicles-file")
    expect(visitor["#sheet-remarks"]).to_contain_text("vans.xlsx")
    visitor.button("Do without this file").click()
    await_state(visitor, "Now describe the fleet")

    orders, vans = ([line.split(",") for line in text.splitlines()] for text in (PLAIN, VANS))
    give(visitor, as_xlsx({"Orders": orders, "Late": orders[:2], "Vehicles": vans}), "week.xlsx")
    await_state(visitor, "2 orders and 3 vehicles")
    visitor.page.get_by_label("Tab with the orders").select_option("Late")
    await_state(visitor, "1 order and 3 vehicles")


def test_a_sheet_has_its_own_day_and_alphabet(visit, server):
    visitor = visit(server.url, timezone_id="Europe/Sofia")
    give(visitor, "id,lat,lon,date\nЖ,52.51,13.41,2021-03-02\n".encode("cp1251"))
    enter(visitor, DEPOT)
    await_state(visitor, "ready for Tuesday 2 March")
    enter(visitor, {"Time zone": "Mars/Base"})
    expect(visitor["#sheet-day"]).to_contain_text("Mars/Base")
    enter(visitor, {"Time zone": "Europe/Berlin", "Day": "2021-03-03"})
    expect(visitor["#sheet-day"]).to_contain_text("No order is for 2021-03-03")
    visitor.page.get_by_label("Alphabet").select_option(label="Cyrillic")
    field(visitor, "Day").fill("2021-03-02")

    problem = plan(visitor)
    assert (problem["date"], problem["timezone"]) == ("2021-03-02", "Europe/Berlin")
    assert problem["orders"][0]["id"] == "Ж"


def test_nothing_is_lost_when_the_service_is_away_or_refuses(visit, server):
    visitor = visit(server.url)
    visitor.page.route("**/imports", lambda route: route.abort(), times=1)
    give(visitor, "id,address\nA,1 High Street\n")
    expect(visitor["#notice"]).to_have_text("The service does not answer.")
    visitor.button("Plan the day").click()
    expect(field(visitor, "Starts at")).to_be_focused()
    visitor.page.keyboard.insert_text(DEPOT["Starts at"])
    visitor.button("Plan the day").click()
    expect(visitor["#sheet-remarks"]).to_contain_text("TOURWRIGHT_GEOCODER_URL")
    expect(visitor["#sheet-remarks"]).to_contain_text("Row 2")


def test_the_keyboard_alone_takes_the_sample_to_its_run_sheets(visitor):
    def press(name):
        expect(button := visitor.button(name)).to_be_visible()
        for _ in range(60):
            visitor.page.keyboard.press("Tab")
            if button.evaluate("button => button === document.activeElement"):
                return visitor.page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {name}")

    press("Try a sample")
    await_state(visitor, "3 vehicles are ready")
    press("Plan the day")
    press("Run sheets")
    expect(visitor.button("Print")).to_be_focused()
    visitor.page.keyboard.press("Escape")
    expect(visitor.button("Run sheets")).to_be_focused()
