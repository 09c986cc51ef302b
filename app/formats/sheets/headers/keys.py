"""What a column can mean, and the headers by which people say so."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

Role = Literal["orders", "vehicles"]
META = "meta"

# Each key's other headers, the likeliest first, without spaces, signs or accents.
_PLACE = {
    "lat": "latitude breitengrad latitud breedtegraad",
    "lon": "lng longitude long langengrad longitud lengtegraad",
    "coordinates": "coords latlon latlng latlong gps",
    "address": (
        "fulladdress addressline1 address1 addressline streetaddress street addr adresse direccion "
        "indirizzo adres anschrift strasse rue straat location"
    ),
    "house_number": "houseno streetnumber streetno hausnummer hausnr huisnummer",
    "postcode": "postalcode zip zipcode zippostalcode plz codepostal codigopostal",
    "city": "town towncity citytown suburb ort stadt ville ciudad plaats",
    "state": "province stateprovince",
    "country": "countryregion countrycode land pays pais",
}
_OPENS = (
    "timewindowfrom timewindowstart windowfrom windowstart twstart twfrom earliesttime earliest "
    "timefrom fromtime starttime timestart readytime completeafter notbefore opens open start von"
)
_CLOSES = (
    "timewindowto timewindowend windowto windowend twend twto latesttime latest timeto totime "
    "endtime timeend duetime completebefore deadline until closes close end bis"
)
_VISIT = {
    "from": _OPENS,
    "to": _CLOSES,
    **{
        f"{key}_{n}": " ".join(f"{header}{n}" for header in headers.split())
        + f" timewindow{n}{key} timewindow{n}{end}"
        for n in (2, 3)
        for key, end, headers in (("from", "start", _OPENS), ("to", "end", _CLOSES))
    },
    "windows": "timewindows timewindow window timeslot slot openinghours zeitfenster creneau",
    "service": (
        "servicetime serviceduration duration timeatstop stopduration stoptime dwelltime dauer "
        "duree"
    ),
}
_ORDER = {
    "id": "orderid ordernumber orderno order jobid stopid taskid shipmentid reference ref",
    "date": "datum fecha",
    "type": "ordertype stoptype tasktype jobtype",
    "is_pickup": "",
    "is_depot": "",
    "amount": "load demand",
    "amount_type": "",
    "skills": "skill requiredskills",
    "priority": "",
    "penalty": "penaltycost",
    "vehicle": "assignedto assignedvehicle",
    "vehicle_indices": "",
}
_VEHICLE = {
    "id": "vehicleid vehicle vehiclename name label driver drivername fahrzeug vehicule",
    "from": f"shiftstart shiftfrom workstart worktimefrom {_OPENS}",
    "to": f"shiftend shiftto workend worktimeto {_CLOSES}",
    "windows": "shift workinghours worktime",
    "capacity": "vehiclecapacity loadcapacity maxload payload kapazitat capacite",
    "capacity_type": "",
    "skills": "skill vehiclefeatures features types",
    "count": "numberofvehicles vehiclecount quantity anzahl",
    "returns": "returntostart returntodepot roundtrip",
    "profile": "travelmode",
    "max_stops": "maxorders",
    "max_duration": "maxworktime",
    "break": "breakduration",
    "break_from": "breakstart",
    "break_to": "breakend",
    "fixed_cost": "",
    "cost_per_hour": "hourlycost",
    "cost_per_travel_hour": "",
    "cost_per_km": "costperkilometer costperkilometre",
}
_DELIVERY = ["delivery", "", "dropoff", "destination", "shipping", "shipto", "dst", "customer"]
_PICKUP = ["pickup", "collection", "origin", "sender"]

# For each group of keys: what comes before each key, and what may come before its headers
_GROUPS: dict[Role, list[tuple[dict[str, str], str, list[str]]]] = {
    "orders": [
        (_ORDER, "", ["", "delivery"]),
        (_PLACE, "", [*_DELIVERY, "to"]),
        (_VISIT, "", _DELIVERY),
        (_PLACE, "pickup_", [*_PICKUP, "from"]),
        (_VISIT, "pickup_", _PICKUP),
        ({"amount": _ORDER["amount"]}, "pickup_", ["pickup"]),
        (dict.fromkeys(("id", "date", "skills", "priority"), ""), "", ["pickup"]),
    ],
    "vehicles": [
        (_VEHICLE, "", [""]),
        (_PLACE, "start_", ["start", "depot", "", "home"]),
        (_PLACE, "end_", ["end", "finish"]),
    ],
}
_BARE_PLACES = {
    "orders": {"address": "destination dropoff delivery", "pickup_address": "origin pickup"},
    "vehicles": {"start_address": "depot"},
}
KEYS: dict[Role, list[str]] = {
    role: [*dict.fromkeys(start + key for keys, start, _ in groups for key in keys), META]
    for role, groups in _GROUPS.items()
}


class Meaning(NamedTuple):
    key: str
    unit: str | None = None
    """Of a bare number; or the dimension of an amount."""
    rank: int = 0
    """Of two columns with one meaning, that of the lower rank is read."""


def _meanings(role: Role) -> Iterator[tuple[str, str]]:
    for is_own in (True, False):
        for keys, start, prefixes in _GROUPS[role]:
            for prefix in prefixes:
                for key, others in keys.items():
                    for header in [key.replace("_", "")] if is_own else others.split():
                        yield prefix + header, start + key
    for key, headers in _BARE_PLACES[role].items():
        yield from ((header, key) for header in headers.split())


def _ranked(role: Role) -> dict[str, Meaning]:
    meanings: dict[str, Meaning] = {}
    for rank, (header, key) in enumerate(_meanings(role), start=1):
        meanings.setdefault(header, Meaning(key, None, rank))
    return meanings


USUAL_HEADERS = {role: _ranked(role) for role in _GROUPS}


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def folded(header: str) -> str:
    return re.sub(r"[\W_]+", "", plain(header))


def is_place(key: str) -> bool:
    """Whether a column of this key can say by itself, or with its twin, where a stop is."""
    return key.endswith(("lat", "lon", "coordinates", "address", "postcode"))
