from app.travel.engines.osrm import Osrm
from app.travel.engines.paths import street_paths
from tests.support.roads import CASINO, monaco_places, osrm_url


def paths(url, tours):
    return street_paths(Osrm({"car": url}), "car", tours)


def test_a_tour_too_long_for_one_request_is_joined_from_pieces():
    tours = [monaco_places(12), monaco_places(2, seed=1)]
    whole = paths(osrm_url(), tours)
    assert paths(osrm_url("--max-viaroute-size", "5"), tours) == whole
    assert len(whole[0]) > 100


def test_a_tour_that_never_moves_is_still_a_line():
    [[first, second]] = paths(osrm_url(), [[CASINO, CASINO]])
    assert first == second
