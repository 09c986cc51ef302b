"""Other products' sheets keep their own units and meanings."""

from tests.support.sheets import VAN, imported, only_fault, orders_of

HERE = {"address": "1 Main St, LS1 4AP, Leeds"}


def read(layout, orders, vehicles=VAN, **given):
    found = imported(orders, vehicles, **given)
    assert found.columns[0].layout == layout
    return found


def test_optimoroute():
    sheet = (
        "Order ID,Order type,Date,Priority,Address Line,Town/City,ZIP Code,Time window from,"
        "Time window to,Duration,Load #1,Skills,Vehicle features\n"
        "A,P,03/04/2027,H,1 Main St,Leeds,LS1 4AP,08:00,10:00,15,3,gas,lift;cold\n"
    )
    found = read("OptimoRoute", sheet, date=None)
    assert found.problem["date"] == "2027-04-03"
    assert found.problem["orders"] == [
        {
            "id": "A",
            "pickup": {"location": HERE, "time_windows": [["08:00", "09:45"]], "service": 900},
            "amount": {"load 1": 3},
            "skills": ["gas", "lift", "cold"],
            "meta": {"Priority": "H"},
        }
    ]
    assert "`Priority` means early in the route" in found.warnings[0]
    assert "too short" in only_fault(sheet.replace("10:00", "08:10"), date=None).cause


def test_circuit():
    sheet = (
        "Address Line 1,Address Line 2,City,Zip,Earliest Time,Latest Time,Time at stop\n"
        "1 Main St,Flat 2,Leeds,LS1 4AP,9:00 AM,1:00 PM,10\n"
    )
    [order] = read("Circuit", sheet).problem["orders"]
    stop = {"location": HERE, "time_windows": [["09:00", "12:50"]], "service": 600}
    assert order["delivery"] == stop


def test_routific():
    found = read("Routific", 'Address,From,To,Duration,Types\nMain St,9:00,12:00,10,"bike, van"\n')
    [order] = found.problem["orders"]
    assert (order["delivery"]["time_windows"], order["skills"]) == (
        [["09:00", "12:00"]],
        ["bike", "van"],
    )
    assert "all of these" in found.warnings[0]


def test_onfleet():
    sheet = (
        "Address_Line1,City/Town,Postal_Code,completeAfter,completeBefore,ServiceTime,Quantity,"
        "Pickup\n1 Main St,Leeds,LS1 4AP,03/02/2027 09:00,03/02/2027 12:00,5,2,TRUE\n"
    )
    [order] = read("Onfleet", sheet).problem["orders"]
    window = ["2027-03-02T09:00:00", "2027-03-02T12:00:00"]
    assert order["pickup"] == {"location": HERE, "time_windows": [window], "service": 300}
    assert order["amount"] == {"pieces": 2}


def test_route4mes_api_counts_seconds_and_lists_the_depot():
    sheet = (
        "address,lat,lng,is_depot,time,time_window_start,time_window_end,weight,cube,priority\n"
        "Mill,52.5,13.4,1,0,,,0,0,\nMain St,52.6,13.5,,300,82800,90000,4,0,1\n"
    )
    problem = read("Route4Me API", sheet, "id,capacity\nvan,9\n").problem
    [order], [van] = problem["orders"], problem["vehicles"]
    assert (order["delivery"]["time_windows"], order["delivery"]["service"]) == (
        [["23:00", "25:00"]],
        300,
    )
    assert "priority" not in order
    assert van["start"] == van["end"] == {"lat": 52.5, "lon": 13.4, "address": "Mill"}
    assert van["capacity"] == {"weight": 9}


def test_route4mes_export():
    sheet = (
        "id,order_id,Alias,Address,service_time,time_window_start,time_window_end,"
        "time_window_start_2,time_window_end_2\n9,A,Al,Main St,0:05:00,08:00,10:00,14:00,16:00\n"
    )
    [order] = read("Route4Me export", sheet).problem["orders"]
    assert (order["id"], order["delivery"]["service"]) == ("A", 300)
    assert order["delivery"]["time_windows"] == [["08:00", "10:00"], ["14:00", "16:00"]]
    assert "Expected h:mm:ss" in only_fault(sheet.replace("0:05:00", "300")).cause


def test_fleet_routing_app():
    orders = (
        "label,penaltyCost,pickupArrivalWaypoint,pickupDuration,deliveryArrivalWaypoint,"
        "deliveryDuration,deliveryEndTime,deliverySoftEndTime,loadDemand1Type,loadDemand1Value,"
        "loadDemand2Type,loadDemand2Value,allowedVehicleIndices\n"
        'A,90,"52.5, 13.4",60,Main St,120,2027-03-02T12:00:00.000Z,2027-03-02T11:00Z,'
        'weight,4,kegs,1,"0,2"\n'
    )
    vehicles = (
        "label,startWaypoint,endWaypoint,startTimeWindowStartTime,endTimeWindowEndTime,"
        "loadLimit1Type,loadLimit1Value,fixedCost,costPerHour\n"
        "a,Mill,,2027-03-02T08:00:00Z,,kegs,5,10,24\nb,Mill,Mill,,,weight,7,,24\nc,Mill,,,,,,,24\n"
    )
    found = read("Fleet Routing App", orders, vehicles, date=None, timezone=None)
    [order], [a, b, c] = found.problem["orders"], found.problem["vehicles"]
    assert order["pickup"] == {"location": {"lat": 52.5, "lon": 13.4}, "service": 60}
    assert order["delivery"]["time_windows"] == [[None, "2027-03-02T12:00:00+00:00"]]
    assert (order["amount"], order["penalty"]) == ({"weight": 4, "kegs": 1}, 90)
    assert a == {
        **{"id": "a", "start": {"address": "Mill"}, "shift": ["2027-03-02T08:00:00+00:00", None]},
        **{"fixed_cost": 10, "costs": {"per_duration": "24/h"}, "capacity": {"kegs": 5}},
        "skills": order["skills"],
    }
    assert ("skills" in b, b["capacity"], c["skills"]) == (False, {"weight": 7}, order["skills"])
    [warning] = found.warnings
    assert "'deliverySoftEndTime'" in warning


def test_vrp():
    head = "ID,LAT,LNG,DEMAND,DURATION,TW_START,TW_END\n"

    def rows(*jobs):
        return head + "".join(f"{name},52.5,13.4,{demand},30,,\n" for name, demand in jobs)

    orders = rows(("a", 2), ("b", 1), ("b", -1), ("c", -3), ("c", 1), ("c", 2))
    vehicles = "ID,LAT,LNG,CAPACITY,TW_START,TW_END,AMOUNT\nv,52.5,13.4,40,,,2\n"
    problem = read("vrp", orders, vehicles).problem
    assert [
        (
            order["id"],
            order["amount"],
            [order[k].get("service") for k in ("pickup", "delivery") if k in order],
        )
        for order in problem["orders"]
    ] == [("a", 2, [30]), ("b", 1, [30, 30]), ("c#1", 1, [30, 30]), ("c#2", 2, [30, None])]
    assert problem["relations"] == [
        {"type": kind, "orders": ["c#1", "c#2"]} for kind in ("same_vehicle", "all_or_none")
    ]
    assert [(van["id"], van["capacity"]) for van in problem["vehicles"]] == [
        ("v-1", 40),
        ("v-2", 40),
    ]
    assert "which pickup" in only_fault(rows(("d", 1), ("d", 1), ("d", -1), ("d", -1))).cause


def test_the_same_header_is_minutes_in_another_row():
    assert orders_of("ID,LAT,LNG,DURATION\na,52.5,13.4,30\n")[0]["delivery"]["service"] == 1800


def test_shopify():
    sheet = (
        "Name,Shipping,Lineitem quantity,Lineitem name,Billing Address1,Billing City,"
        "Shipping Street,Shipping Address1,Shipping Address2,Shipping City,Shipping Zip,Id\n"
        '#1001,4.90,2,Tea,9 High St,York,"1 Main St, Flat 2",1 Main St,Flat 2,Leeds,LS1 4AP,55\n'
        "#1001,,1,Cup,,,,,,,,\n#1002,0,1,Gift card,9 High St,York,,,,,,56\n"
    )
    found = read("Shopify", sheet, "id,capacity,depot\nvan,9,Mill\n")
    [order] = found.problem["orders"]
    assert (order["id"], order["amount"], order["delivery"]) == ("#1001", 3, {"location": HERE})
    assert order["meta"]["Lineitem name"] == "Tea; Cup"
    assert found.warnings == ["orders.csv, row 4: An order with no shipping address is left out."]
