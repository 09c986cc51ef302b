"""What Compose makes of docker-compose.yml. This needs no Docker engine."""

import subprocess

import pytest
import yaml

from app.settings import PREFIX, Settings
from benchmarks.servers.service import environment
from tests.support import needs


def services(tmp_path, variables, profile):
    (tmp_path / "empty").touch()
    compose = [needs.program("docker-compose"), "--env-file", tmp_path / "empty"]
    command = [*compose, "--profile", profile, "config"]
    output = subprocess.check_output(command, cwd=needs.ROOT, env=variables)
    return yaml.safe_load(output)["services"]


def variables_by_service(tmp_path, variables):
    found = services(tmp_path, variables, "cluster")
    return {name: service.get("environment") for name, service in found.items()}


def test_every_setting_and_any_password_reach_the_services(tmp_path):
    given = {name: f"{name} given" for name in Settings.model_fields}
    password = "p@ss: w/o #1 %41 'x'"
    found = variables_by_service(tmp_path, environment(**given) | {"POSTGRES_PASSWORD": password})
    settings = {PREFIX + name.upper(): value for name, value in given.items()}
    assert found["tourwright"] == settings
    assert found["worker"] == settings | {"PGPASSWORD": password}
    assert found["api"] == found["worker"] | {"TOURWRIGHT_WORKERS": "0"}
    assert found["postgres"]["POSTGRES_PASSWORD"] == password


@pytest.mark.parametrize(
    ("service", "database_url"),
    [
        ("tourwright", "sqlite:////data/jobs.sqlite"),
        ("worker", "postgresql://tourwright@postgres/tourwright"),
    ],
)
def test_with_nothing_set_the_defaults_hold(tmp_path, monkeypatch, service, database_url):
    for name, value in variables_by_service(tmp_path, environment())[service].items():
        monkeypatch.setenv(name, value)
    settings = Settings()
    assert (settings.database_url, settings.allow_keyless) == (database_url, True)
    assert settings.retention == Settings.model_fields["retention"].default


def test_the_streets_service_asks_valhalla_for_the_map_that_is_named(tmp_path, monkeypatch):
    variables = environment(osrm_url="http://osrm:5000") | {"MAP": "/maps/town.osm.pbf"}
    found = services(tmp_path, variables, "streets")
    assert "/maps/town.osm.pbf:/map.osm.pbf:ro" in found["valhalla"]["volumes"]
    assert "ports" not in found["valhalla"]
    for name, value in found["streets"]["environment"].items():
        monkeypatch.setenv(name, value)
    assert Settings().engine.url_for("truck") == "http://valhalla:8002"
