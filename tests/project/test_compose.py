"""What Compose makes of docker-compose.yml. This needs no Docker engine."""

import subprocess

import pytest
import yaml

from app.settings import PREFIX, Settings
from benchmarks.servers.service import environment
from tests.support import needs


def variables_by_service(tmp_path, variables):
    (tmp_path / "empty").touch()
    compose = [needs.program("docker-compose"), "--env-file", tmp_path / "empty"]
    command = [*compose, "--profile", "cluster", "config"]
    output = subprocess.check_output(command, cwd=needs.ROOT, env=variables)
    services = yaml.safe_load(output)["services"]
    return {name: service.get("environment") for name, service in services.items()}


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
