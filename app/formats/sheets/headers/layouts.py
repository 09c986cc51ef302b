"""Other products' layouts, which only a whole header row gives away."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

from app.formats.sheets.headers.keys import META, Role


@dataclass(frozen=True, slots=True)
class Layout:
    """Headers are folded. Those that it does not mention have their usual meaning."""

    name: str | None = None
    role: Role = "orders"
    signs: tuple[str, ...] = ()
    """A header row is this layout if it has all the headers of one of these."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """`key`, or `key:unit`."""
    unread: Mapping[str, str] = field(default_factory=dict)
    """A pattern of headers whose rule is lost here, and what to say if such a column is filled."""
    closes_after_service: bool = False
    is_day_first: bool = False
    repeated_ids: Literal["pairs", "stops", "line items"] = "pairs"
    has_signed_amounts: bool = False
    needs_any_skill: bool = False
    returns: bool = True


OWN = Layout()
_OTHER_PRIORITY = {"priority": "There, `Priority` means early in the route. It is not read."}
_NO_SUCH_RULE = "This column's rule is not read from a sheet."


def _slots(header: str, key: str) -> dict[str, str]:
    return {
        f"{header}{slot}{part}": f"{key}{suffix}:{slot}"
        for slot in range(1, 5)
        for part, suffix in (("value", ""), ("type", "_type"))
    }


_LAYOUTS = (
    Layout(
        "Shopify",
        signs=("name lineitemquantity", "name shippingaddress1 financialstatus"),
        meanings={
            "name": "id",
            "lineitemquantity": "amount",
            **dict.fromkeys(("id", "shippingstreet", "location"), META),
        },
        unread={"cancelledat": "Cancelled orders are planned too. Delete their rows."},
        repeated_ids="line items",
    ),
    Layout(
        "Fleet Routing App",
        signs=("pickuparrivalwaypoint", "deliveryarrivalwaypoint"),
        meanings={
            "label": "id",
            "pickuparrivalwaypoint": "pickup_address",
            "deliveryarrivalwaypoint": "address",
            "pickupduration": "pickup_service:s",
            "deliveryduration": "service:s",
            "allowedvehicleindices": "vehicle_indices",
            **_slots("loaddemand", "amount"),
        },
        unread={".*soft.*|(pickup|delivery)cost": _NO_SUCH_RULE},
    ),
    Layout(
        "Fleet Routing App",
        "vehicles",
        signs=("startwaypoint", "endwaypoint"),
        meanings={
            "label": "id",
            "startwaypoint": "start_address",
            "endwaypoint": "end_address",
            "starttimewindowstarttime": "from",
            "endtimewindowendtime": "to",
            "costpertraveledhour": "cost_per_travel_hour",
            **_slots("loadlimit", "capacity"),
        },
        unread={".*timewindow.*|unloadingpolicy|traveldurationmultiple": _NO_SUCH_RULE},
        returns=False,
    ),
    Layout(
        "vrp",
        signs=("id lat lng demand duration twstart twend",),
        meanings={"duration": "service:s"},
        repeated_ids="stops",
        has_signed_amounts=True,
    ),
    Layout(
        "vrp",
        "vehicles",
        signs=("id lat lng capacity twstart twend amount",),
        meanings={"amount": "count"},
    ),
    Layout(
        "Route4Me export",
        signs=("alias servicetime", "alias timewindowstart address latitude"),
        meanings={"orderid": "id", "servicetime": "service:h:mm:ss"},
        unread=_OTHER_PRIORITY,
    ),
    Layout(
        "Route4Me API",
        signs=(
            *(f"time {header}" for header in ("timewindowstart", "isdepot", "cube", "dstlat")),
            *(f"timewindowstart {header}" for header in ("dstlat", "isdepot lng")),
        ),
        meanings={
            "time": "service:s",
            **{f"timewindowstart{n}": f"from{suffix}:s" for n, suffix in (("", ""), (2, "_2"))},
            **{f"timewindowend{n}": f"to{suffix}:s" for n, suffix in (("", ""), (2, "_2"))},
        },
        unread=_OTHER_PRIORITY,
    ),
    Layout(
        "OptimoRoute",
        signs=(
            *(f"orderid duration {header}" for header in ("timewindowfrom", "timewindows")),
            "orderid load1",
            "orderid ordertype duration",
            "addressline towncity",
        ),
        meanings={"vehiclefeatures": "skills:features", "location": META},
        unread=_OTHER_PRIORITY | {"relatedorder.*|checkintime": _NO_SUCH_RULE},
        closes_after_service=True,
        is_day_first=True,
    ),
    Layout(
        "Circuit",
        signs=("addressline1 timeatstop", "addressline1 earliesttime latesttime"),
        closes_after_service=True,
    ),
    Layout(
        "Onfleet",
        signs=("completeafter completebefore", "addressline1 citytown"),
    ),
    Layout(
        "Routific",
        signs=("address types",),
        meanings={"types": "skills"},
        needs_any_skill=True,
    ),
)


def find_layout(role: Role, headers: Collection[str]) -> Layout:
    for layout in _LAYOUTS:
        if layout.role == role and any(set(sign.split()) <= set(headers) for sign in layout.signs):
            return layout
    return OWN
