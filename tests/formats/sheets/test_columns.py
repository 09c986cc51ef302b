"""What headers mean, and how rows become orders and vehicles."""

import pytest

from app.formats.sheets.headers.keys import KEYS
from app.schema.limits import Limits
from tests.support.sheets import imported, only_fault, orders_of, refusal, with_column

HERE = {"address": "Main St"}
ONE = "address\nMain St\n"


def vehicles_of(vehicles, orders=ONE, **given):
    return imported(orders, vehicles, **given).problem["vehicles"]


def test_every_key_is_its_own_header():
    headers = {role: ",".join(keys) + "\n" for role, keys in KEYS.items()}
    columns = refusal(*headers.values()).overview.columns
    assert [column.key for column in columns] == [*KEYS["orders"], *KEYS["vehicles"]]


def test_prefixes_make_pickups_and_pairs():
    sheet = (
        "id,Pickup Address,pickup_from,PICKUP SERVICE,delivery_address,deliveryTo,skills,priority\n"
        'A,Mill,8:00,5,Main St,12:00,"cold, crane",3\nB,Mill,,,,,,\n'
    )
    mill = {"location": {"address": "Mill"}}
    assert orders_of(sheet) == [
        {
            "id": "A",
            "pickup": mill | {"time_windows": [["08:00", None]], "service": 300},
            "delivery": {"location": HERE, "time_windows": [[None, "12:00"]]},
            "skills": ["cold", "crane"],
            "priority": 3,
        },
        {"id": "B", "pickup": mill},
    ]


def test_a_row_of_groups_above_the_header_is_a_prefix():
    [order] = orders_of(",Pickup,,Delivery,\nid,address,to,address,to\nA,Mill,9:00,Main St,\n")
    assert order["pickup"] == {"location": {"address": "Mill"}, "time_windows": [[None, "09:00"]]}
    assert order["delivery"] == {"location": HERE}


def test_a_column_called_pickup_is_a_place_or_an_answer():
    assert orders_of("Pickup,Dropoff\nMill,Main St\n")[0].keys() == {"id", "pickup", "delivery"}
    assert orders_of("Pickup,Address\nyes,Main St\n")[0].keys() == {"id", "pickup"}


def test_only_a_row_of_nothing_but_units_is_one():
    sheet = "address,weight (kg),service,size\n,kg,s,\nMill,2,30,L\n"
    [order] = orders_of(sheet)
    assert (order["amount"], order["delivery"]["service"]) == ({"kg": 2}, 30)
    assert len(orders_of("address,skills,size,packing\nMill,pallet,L,box\n")) == 1


def test_a_pickup_and_a_delivery_with_one_id_are_a_pair():
    found = imported("id,type,address,amount,who\nA,delivery,Main St,,Bo\nA,Pickup,Mill,2,Al\n")
    [order] = found.problem["orders"]
    assert (order["pickup"]["meta"], order["delivery"]["meta"]) == ({"who": "Al"}, {"who": "Bo"})
    assert order["amount"] == 2
    assert "read as one order" in found.warnings[0]


def test_a_row_without_an_id_gets_its_number_unless_that_is_taken():
    orders = orders_of("id,address\n,Main St\n,Main St\n3,Main St\n")
    assert [order["id"] for order in orders] == ["2", "row 3", "3"]


def test_an_address_is_put_together_without_its_second_line():
    sheet = (
        "Street,House number,Address 2,ZIP,City\n"
        'Main St,5,Apt 4,01067,Dresden\n"1 Dresden Rd, Leeds",,,,Leeds\n'
    )
    first, second = orders_of(sheet)
    assert first["delivery"]["location"] == {"address": "Main St 5, 01067, Dresden"}
    assert first["meta"] == {"Address 2": "Apt 4"}
    assert second["delivery"]["location"] == {"address": "1 Dresden Rd, Leeds"}


def test_other_columns_are_kept_under_distinct_names():
    [order] = orders_of("address,Type,Notes,Notes,,Amount (€)\nMain St,parcel,a,b,c,9\n")
    assert order["meta"].pop("Amount (€)") == "9"
    assert order["meta"] == {"Type": "parcel", "Notes": "a", "Notes (2)": "b", "Column E": "c"}


def test_a_map_gives_keys_and_units_and_may_name_the_sheet():
    entries = ["wo = address", "a=b=service:s", "orders:id=meta", "Priority=meta", "Kiste=capacity"]
    found = imported("Wo,a=b,id,Priority\nMain St,90,x,High\n", "id,Kiste\nvan,4\n", map=entries)
    [order], [vehicle] = found.problem["orders"], found.problem["vehicles"]
    assert order["delivery"] == {"location": HERE, "service": 90}
    assert order["meta"] == {"id": "x", "Priority": "High"}
    assert vehicle == {"id": "van", "capacity": 4}
    assert found.columns[1].model_dump() == {
        **{"sheet": "orders", "header": "a=b", "key": "service", "unit": "s"},
        **{"layout": None, "samples": ["90"]},
    }


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("address", "Expected Header=key"),
        ("address=adress", "Did you mean 'address'?"),
        ("address=service:weeks", "'weeks' is no unit"),
        ("Wo=address", "No sheet has the column"),
    ],
)
def test_a_faulty_map_is_refused(entry, words):
    fault = only_fault(ONE, map=[entry])
    assert fault.pointer == "/map"
    assert words in fault.cause


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        (with_column("servce", "5"), "If it means 'service'"),
        ("High St,7\naddress,id\nMain St,8\n", "row 1: It is above the header"),
        ("id,address,notes\n1,Mill,\n2,Barn,\nMain St,x\n", "row 4: It has 2 cells"),
        (with_column("When", "09:00"), "If its times are to be met"),
        (with_column("max_ride_time", "30"), "Sheets have no such key"),
        (with_column("Street", "High St"), "are both 'address'"),
        (with_column("weight", "5"), "no vehicle has a capacity"),
        (with_column("penalty", "5"), "counts as seconds of travel"),
    ],
)
def test_a_column_without_the_effect_that_one_expects_gets_a_warning(sheet, words):
    [warning] = imported(sheet).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("address,Address\nMain St,Mill\n", "are both 'address'"),
        ("lat,y\n52,13\n", "No column is its `lon`"),
        ("address,pickup_to\nMain St,9:00\n", "a time for its pickup, and no place"),
        ("address,amount,pickup_amount\nMain St,1,2\n", "give each a row"),
        ("id,address\nA,Main St\nA,Mill\n", "The id 'A' is in row 2 too"),
        ("address,city\n,Leeds\n", "no address, and no coordinates"),
        ("address\n???\n", "row 2, column 'address': Expected an address"),
    ],
)
def test_a_sheet_that_contradicts_itself_is_refused(sheet, words):
    assert words in only_fault(sheet).detail


@pytest.mark.parametrize(
    ("amounts", "capacities", "amount", "capacity"),
    [
        ("amount\n1", "capacity\n5", 1, 5),
        ("Weight (kg)\n1", "capacity\n5", {"kg": 1}, {"kg": 5}),
        ("amount\n1 kg", "Max weight\n5", {"kg": 1}, {"kg": 5}),
        ("Load #1,Load #2\n1,", "capacity\n5", {"load 1": 1}, {"load 1": 5}),
        (
            "Qty,amount_kegs\n1,2",
            "capacity (kegs),Pieces\n0,5",
            *({"pieces": n, "kegs": m} for n, m in ((1, 2), (5, 0))),
        ),
        ("amount,m3\n1,2", "capacity,volume\n5,", {"load": 1, "m3": 2}, {"load": 5}),
    ],
)
def test_amounts_meet_their_capacities(amounts, capacities, amount, capacity):
    problem = imported("address," + amounts.replace("\n", "\nMain St,"), capacities).problem
    assert (problem["orders"][0]["amount"], problem["vehicles"][0]["capacity"]) == (
        amount,
        capacity,
    )


def test_a_capacity_that_could_be_either_or_is_in_another_unit_is_refused():
    orders = "address,Weight (kg),Pallets\nMain St,1,1\n"
    assert "'Weight (kg)' or 'Pallets'" in only_fault(orders, "capacity\n5\n").cause
    assert "in kg, and the capacity in lb" in only_fault(orders, "capacity_lbs\n5\n").cause


def test_a_vehicle_returns_to_its_start_unless_the_sheet_says_otherwise():
    sheet = "start_address,end_address,returns\nMill,,\nMill,Barn,\nMill,,no\n"
    ends = [vehicle.get("end") for vehicle in vehicles_of(sheet)]
    assert ends == [{"address": "Mill"}, {"address": "Barn"}, None]


def test_a_vehicles_other_columns():
    sheet = (
        "Driver,Depot,Shift,Count,Break,Break from,Cost per km,Max stops,Max duration (h),Phone\n"
        "Al,Mill,8-17,2,30,12:00,0.5,20,7.5,0170\nBo,Mill,,0,,,,,,\nCy,Mill,,,,,,,,\n"
    )
    first, second, third = vehicles_of(sheet)
    assert first == {
        "id": "Al-1",
        "start": {"address": "Mill"},
        "end": {"address": "Mill"},
        "shift": ["08:00", "17:00"],
        "max_stops": 20,
        "max_duration": 27000,
        "breaks": [{"duration": 1800, "time_windows": [["12:00", None]]}],
        "costs": {"per_distance": "0.5/km"},
        "meta": {"Phone": "0170"},
    }
    assert (second["id"], third["id"], third["costs"]) == ("Al-2", "Cy", {"per_duration": 0})


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("id,count\nvan,1e9\n", "1000000000 vehicles are more than the limit, 9"),
        ("id,count\nvan,2\nvan-2,\n", "row 3, column 'id': The id 'van-2' is in row 2 too"),
        ("id,count\nvan,1.5\n", "Expected a whole number"),
        ("id,break_from\nvan,12:00\n", "needs its length"),
        ("id,count\n", "It has no vehicles"),
        (None, "There are no vehicles"),
    ],
)
def test_a_faulty_fleet_is_refused(sheet, words):
    assert words in only_fault(ONE, sheet, limits=Limits(max_vehicles=9)).detail
