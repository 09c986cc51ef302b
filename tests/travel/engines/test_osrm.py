import pytest

from app.travel.engines.osrm import Osrm, parse_urls


def test_urls_by_profile():
    osrm = Osrm(parse_urls(" car = http://a:5000/ , bike=https://u:p=@b/osrm,"))
    assert [osrm.url_for(profile) for profile in (None, "bike")] == [
        "http://a:5000",
        "https://u:p=@b/osrm",
    ]
    assert osrm.unserved([None, "truck"]) == {
        1: "no OSRM server has profile 'truck', only 'car', 'bike'"
    }


def test_a_lone_url_serves_one_profile_of_any_name():
    osrm = Osrm(parse_urls("http://a:5000"))
    assert osrm.unserved(["van", "van"]) == osrm.unserved([None, "car"]) == {}
    assert osrm.unserved(["car", "bike"]).keys() == {1}


@pytest.mark.parametrize(
    "setting",
    ["osrm:5000", "car=", "ftp://a", "http://a:port", "http://a?key=1", "http://a,http://b"],
)
def test_malformed_settings_are_refused(setting):
    with pytest.raises(ValueError, match="entry"):
        parse_urls(setting)
