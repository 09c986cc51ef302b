"""A real Nominatim on Monaco's map, and addresses that it knows more or less well.

`make nominatim` installs it. Its import takes a while, so its tests are `slow`. They skip the
import if NOMINATIM_URL names a server that runs already (docs/addresses.md).
"""

import atexit
import os
from contextlib import ExitStack
from functools import cache

from benchmarks.servers import nominatim
from benchmarks.servers.postgres import program_folders
from tests.support import needs

DEPOT = "7 Avenue Albert II, Monaco"
HOUSES = [
    "10 Avenue Princesse Grace, Monaco",
    "17 Boulevard de Suisse, Monaco",
    "12 Chemin de la Turbie, Monaco",
    "6 Rue Imberty, Monaco",
    "8 Avenue des Papalins, Monaco",
    "11 Avenue de Roqueville, Monaco",
    "54 Boulevard d'Italie, Monaco",
    "1 Rue Louis Notari, Monaco",
]
UNKNOWN_NUMBER = "999 Rue Grimaldi, Monaco"
AMBIGUOUS = "La Poste"
AREA = "Fontvieille"
NOWHERE = "5 Rue Inconnue, Monaco"


@cache
def nominatim_url():
    """A server that is started on first use, and lasts as long as the tests."""
    if url := os.environ.get("NOMINATIM_URL"):
        return url
    needs.program("pg_ctl", also_in=program_folders())
    needs.program("osm2pgsql")
    if not nominatim.PROGRAM.exists():
        needs.missing("Nominatim is not installed: make nominatim")
    extract = needs.shared("data/roads/monaco.osm.pbf")
    atexit.register((stack := ExitStack()).close)
    return stack.enter_context(nominatim.serving(extract))


def at(address):
    return {"location": {"address": address}}


def deliveries_to(addresses, **more):
    """A problem: a round trip from the depot, with an order for each address."""
    return {
        "vehicles": [{"id": "van", "start": {"address": DEPOT}, "end": {"address": DEPOT}}],
        "orders": [{"id": n, "delivery": at(address)} for n, address in enumerate(addresses)],
        "options": {"seed": 1, "max_iterations": 50},
    } | more
