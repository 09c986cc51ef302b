"""Candidates of kinds that Monaco's map lacks."""

import pytest

from app.geocoding.matching import choose_match
from app.geocoding.nominatim import Candidate


def candidate(number="", road="High Street", town="Leeds", lat=53.8, rank=30, category="place"):
    return Candidate(
        lat=lat,
        lon=-1.5,
        display_name=", ".join(filter(None, [number, road, town])),
        place_rank=rank,
        category=category,
        address={"house_number": number, "road": road, "town": town},
    )


HOUSE = candidate("12")
IN_YORK = candidate("12", town="York", lat=53.9)


@pytest.mark.parametrize(
    ("query", "candidates", "doubt"),
    [
        ("12 High Street", [HOUSE, IN_YORK], "11.1 km away: 12, High Street, York."),
        ("12 High Street, LEEDS", [HOUSE, IN_YORK], None),
        ("12 High Street, Leeds", [HOUSE, candidate("12", lat=53.81)], "1.1 km away"),
        ("12 High Street", [HOUSE, candidate("12", lat=53.801)], None),
        ("12 High Street", [HOUSE, candidate(rank=26, lat=53.81)], None),
        ("12 High Street, Leeds LS1 4AB", [candidate("10-12")], None),
        ("14 High Street", [HOUSE], "does not have the number 14"),
        ("14 High Street", [candidate(category="shop")], "does not have the number 14"),
        ("High Street", [candidate(category="highway")], "Only the street"),
    ],
)
def test_what_is_doubtful(query, candidates, doubt):
    match = choose_match(query, candidates)
    assert match.lat == candidates[0].lat
    assert doubt in match.doubt if doubt else match.doubt is None
