"""The spellings of a value, and those that are ambiguous."""

import pytest

from tests.support.sheets import imported, only_fault, orders_of, refusal, with_column


def stop_of(sheet, **given):
    return orders_of(sheet, **given)[0]["delivery"]


@pytest.mark.parametrize(
    ("header", "cell", "time"),
    [
        *(("to", cell, "09:00") for cell in ("9:00", "9:00 AM", "9am", "09:00:00", "9", "0.375")),
        *(("to", cell, "21:30") for cell in ("9:30 p.m.", "9.30pm", "21h30", "21.30 Uhr")),
        ("to", "0930", "09:30"),
        ("to", "12:30 AM", "00:30"),
        ("to (hh:mm)", "9.30", "09:30"),
        ("to (HHMM)", "1700", "17:00"),
        ("to [min]", "570", "09:30"),
        ("to_seconds", "90000", "25:00"),
        ("to (UTC)", "9:00", "09:00+00:00"),
        ("to", "2027-03-02T09:00:00Z", "2027-03-02T09:00:00+00:00"),
        *(
            ("to", cell, "2027-03-02T09:00:00")
            for cell in ("3/2/2027 9:00 AM", "2/3/27 09:00", "Tue, 2 Mar 2027 9:00", "46448.375")
        ),
    ],
)
def test_times(header, cell, time):
    assert stop_of(with_column(header, cell))["time_windows"] == [[None, time]]


@pytest.mark.parametrize(
    ("cell", "windows"),
    [
        ("1pm-3pm, 16:00 - 18:00", [["13:00", "15:00"], ["16:00", "18:00"]]),
        ("1-3pm; 11 to 2 PM", [["13:00", "15:00"], ["11:00", "14:00"]]),
        ("9\N{EN DASH}12", [["09:00", "12:00"]]),
        ("before 12:00", [[None, "12:00"]]),
        ("22:00-06:00", [["22:00", "30:00"]]),
        ("2027-03-02 22:00 - 06:00", [["2027-03-02T22:00:00", "2027-03-03T06:00:00"]]),
    ],
)
def test_windows_in_one_cell(cell, windows):
    assert stop_of(with_column("Time windows", cell))["time_windows"] == windows


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        *(("service", cell, 450) for cell in ("7.5", "7,5", "0:07:30", "7,5 min", "PT7M30S")),
        ("Service time (s)", "450", 450),
        ("service (ms)", "450000", 450),
        ("serviceHours", "0.125", 450),
        ("Duration in seconds", "450", 450),
        ("service (mm:ss)", "7:30", 450),
    ],
)
def test_durations(header, cell, seconds):
    assert stop_of(with_column(header, cell))["service"] == seconds


@pytest.mark.parametrize(
    ("separator", "cells", "first"),
    [
        (",", ["1.234"], 1.234),
        (",", ["1,234"], 1234),
        (",", ["1,234.5"], 1234.5),
        (",", ["1,234", "2,5"], 1.234),
        (";", ["1.234", "2,5"], 1234),
        (";", ["1.234", "2.5"], 1.234),
        (";", ["1.234,5"], 1234.5),
        (";", ["1\N{NO-BREAK SPACE}234,5"], 1234.5),
        (";", ["1'234.5"], 1234.5),
        (";", ["0,125"], 0.125),
        (";", ["1.234E+02"], 123.4),
        (";", ["\uff11\uff12"], 12),
    ],
)
def test_numbers(separator, cells, first):
    assert orders_of(with_column("amount", *cells, separator=separator))[0]["amount"] == first


def test_the_decimal_mark_is_taken_from_other_columns_or_asked_for():
    assert orders_of("lat;lon;amount\n52,52;13,4;1.234\n")[0]["amount"] == 1234
    for sheet in ("address;amount\nMain St;1.234\n", "lat;lon;amount\n52.52;13.4;1.234\n"):
        assert "Write 1234 or 1.2340." in only_fault(sheet).cause


@pytest.mark.parametrize(
    "sheet",
    [
        "lat;lon\n52,505;13,425",
        "Latitude;Longitude\n52°30'18\"N;13° 25.5' E",
        "GPS;id\n52.505, 13.425;1",
        "Coordinates;id\n52,505 13,425;1",
        "address\n52.505,13.425",
    ],
)
def test_coordinates(sheet):
    assert stop_of(sheet)["location"] == {"lat": 52.505, "lon": 13.425}


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("to", "9.30", "could be a clock time, or count hours"),
        ("to", "540", "could be a clock time, or count hours"),
        ("windows", "0:00-0:00", "either end of the day"),
        ("to", "25:61", "Expected a time"),
        ("to", "2027-03-02", "either end of that day"),
        ("to", "2027-02-30 09:00", "no such date"),
        ("to", "03/04/2027 09:00", "could be 2027-04-03 or 2027-03-04"),
        ("to", "2027-03-28 02:30", "does not exist in Europe/Berlin"),
        ("windows", "9:00-5:00", "For the afternoon write 17:00"),
        ("windows", "morning", "Expected a window"),
        ("service", "5:00", "hours and minutes, or minutes and seconds"),
        ("service", "0.003472", "fraction of a day, write 5"),
        ("amount", "-1", "0 or more"),
        ("amount", "NaN", "Expected a number"),
        ("amount", "1,2,3", "Expected a number"),
        ("amount", "#REF!", "the error #REF!"),
        ("amount (kg)", "5 lb", "not in the column's kg"),
        ("priority", "High", "map it to `meta`"),
        ("vehicle", "vann", "Did you mean 'van'?"),
        ("coordinates", "52,505", "a latitude and a longitude"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_place(header, cell, words):
    fault = only_fault(with_column(header, cell), date=None)
    assert (fault.sheet, fault.row, fault.column, fault.cell) == ("orders", 2, header, cell)
    assert words in fault.cause


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("13.4,52.5", "lat", "swapped"),
        ("151.2,-33.9", "lat", "swapped"),
        ("52.5,190", "lon", "from -180 to 180"),
        ("52.520.008,13.4", "lat", "Expected a latitude"),
        ("52.5 E,13.4", "lat", "Expected a latitude"),
        ("0,0", "lat", "in the ocean"),
        ("52.5,", "lon", "It is empty"),
    ],
)
def test_doubtful_coordinates_are_refused(row, column, words):
    fault = only_fault(f"lat,lon\n52.5,13.4\n{row}\n")
    assert (fault.row, fault.column) == (3, column)
    assert words in fault.cause


def test_a_sheet_that_is_swapped_as_a_whole_is_told_from_the_vehicles():
    assert "in all other rows instead" in only_fault("lat,lon\n13.4,52.5\n13.5,52.6\n").cause


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("lat,lon\n52.5,13.4\n52.6,13.4\n52.5,-13.4\n", "row 4, column 'lat': It is 1803 km"),
        (with_column("service", "300", "600"), "read as 5 hours. Is that meant? The same goes"),
        (with_column("windows", "17:00-09:00"), "running past midnight"),
        (with_column("windows", "2-5"), "early in the morning"),
        (with_column("to", "n/a"), "'n/a' is read as an empty cell"),
    ],
)
def test_what_is_only_unlikely_gets_a_warning(sheet, words):
    [warning] = imported(sheet).warnings
    assert words in warning


@pytest.mark.parametrize(
    "cell", ["2027-03-02", "2027/3/2", "02.03.2027", "2-Mar-27", "March 2nd, 2027", "46448"]
)
def test_dates(cell):
    assert imported(with_column("date", cell), date=None).problem["date"] == "2027-03-02"


def test_which_number_is_the_day_is_settled_by_other_dates_or_the_given_one():
    sheet = with_column("date", "03/04/2027")
    assert "could be 2027-04-03 or 2027-03-04" in only_fault(sheet, date=None).cause
    assert len(orders_of(sheet, date="2027-03-04") + orders_of(sheet, date="2027-04-03")) == 2
    for other, day in (("13/04", "2027-04-03"), ("04/13", "2027-03-04")):
        sheet = with_column("to", "03/04/2027 9:00", f"{other}/2027 9:00")
        assert stop_of(sheet)["time_windows"] == [[None, f"{day}T09:00:00"]]


def test_orders_of_other_days_are_never_moved_to_this_one():
    sheet = with_column("date", "2027-03-01", "2027-03-02", "")
    found = imported(sheet)
    assert found.rows.orders == [3, 4]
    assert "row 2, column 'date': It is not for 2027-03-02" in found.warnings[0]
    assert "several days" in only_fault(sheet, date=None).cause
    assert "No order is for 2027-03-05" in only_fault(sheet, date="2027-03-05").cause
    stamped = with_column("to", "2027-03-09 10:00")
    assert only_fault(stamped, "id,from\nvan,08:00\n").pointer == "/date"


def test_a_missing_day_or_zone_is_assumed_only_where_it_changes_nothing():
    found = imported(with_column("to", "9:00"), date=None, timezone=None)
    assert found.problem["timezone"] == "UTC"
    assert [warning[:13] for warning in found.warnings] == ["No `date` was", "No `timezone`"]
    mixed = with_column("to", "9:00", "2027-03-02T09:00Z")
    assert only_fault(mixed, timezone=None).pointer == "/timezone"


def test_all_faults_come_at_once_and_one_column_does_not_hide_the_rest():
    rows = "".join(f"{n},Main St,soon,1\n" for n in range(300))
    faults = refusal(f"id,address,to,amount\n{rows}0,Main St,,1\nx,,,1\ny,Main St,,lots\n").faults
    assert [(fault.row, fault.column) for fault in faults[-3:]] == [
        (302, "id"),
        (303, "address"),
        (304, "amount"),
    ]
