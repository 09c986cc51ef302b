import os
import re
from urllib.parse import unquote

import pytest
import sqlalchemy as sa

from app.settings import PREFIX, Settings, SettingsError, load_settings, usable_cores
from tests.support.needs import ROOT


@pytest.fixture
def settings_from(monkeypatch):
    for name in [name for name in os.environ if name.startswith(PREFIX)]:
        monkeypatch.delenv(name)

    def load(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(PREFIX + name, value)
        return load_settings()

    return load


def test_the_deployment_page_has_every_setting_and_its_true_default():
    page = (ROOT / "docs" / "deployment.md").read_text("utf-8")
    fields = {PREFIX + name.upper(): field for name, field in Settings.model_fields.items()}
    assert set(re.findall(rf"{PREFIX}\w+", page)) == set(fields)
    rows = re.findall(rf"^\| `({PREFIX}\w+)` \| ([^|]+) \|", page, re.MULTILINE)
    assert sorted(name for name, _ in rows) == sorted(fields)
    for name, stated in rows:
        if not fields[name].default_factory:
            default = fields[name].default
            if isinstance(default, float):
                default = f"{default:.0f}"
            words = "none" if default in (None, (), "") else str(default).lower()
            assert stated.strip("`") == words, name


def test_ordinary_variations_are_read(settings_from):
    settings = settings_from(
        API_KEYS=" one, two ,", LOG_LEVEL="DEBUG", WORKERS="", DATABASE_URL="postgres://u@h/d "
    )
    assert [key.get_secret_value() for key in settings.api_keys] == ["one", "two"]
    assert (settings.log_level, settings.workers) == ("debug", usable_cores())
    assert settings.database_url == "postgresql://u@h/d"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@host/name"),
        ("DATABASE_URL", "postgresql://user:hunter2@host:port/name"),
        ("DATABASE_URL", "sqlite:///:memory:"),
        ("API_KEYS", " , "),
        ("VALHALLA_URL", "valhalla:8002"),
        ("VALHALLA_URL", "car=http://a:8002"),
        ("VALHALLA_URL", "http://a,http://b"),
        ("VALHALLA_URL", "https://a/?api_key=hunter2"),
        ("WORKERS", "-1"),
        ("RETENTION", "nan"),
        ("RATE_LIMIT", "600"),
        ("RATE_LIMIT", "0/minute"),
        ("RATE_LIMIT", "1/second;10/minute"),
        ("WEBHOOK_URLS", "shop.example/hooks"),
        ("WEBHOOK_URLS", "https://user:hunter2@shop.example"),
        ("WEBHOOK_URLS", "https://shop.example/?token=hunter2"),
        ("WEBHOOK_SECRET", "hunter2"),
        ("WEBHOOK_SECRET", "whsec_"),
        ("WEBHOOK_SECRET", "whsec_YWJj,whsec_hunter2-_!"),
    ],
)
def test_a_bad_setting_is_named_and_not_echoed(settings_from, name, value):
    with pytest.raises(SettingsError, match=PREFIX + name) as refusal:
        settings_from(**{name: value})
    assert "hunter2" not in str(refusal.value)


def test_there_is_one_router_with_settings_of_its_own(settings_from):
    settings = settings_from(VALHALLA_URL=" http://a:8002/ ", VALHALLA_WAIT="5", OSRM_WAIT="9")
    assert settings.engine.url_for(None) == "http://a:8002"
    assert (settings.engine.wait, settings.patient_engine.wait) == (0, 5)
    with pytest.raises(SettingsError, match="VALHALLA_URL: it takes the place of"):
        settings_from(OSRM_URL="http://b:5000")


def test_webhooks_need_a_secret(settings_from):
    with pytest.raises(SettingsError, match="TOURWRIGHT_WEBHOOK_SECRET: TOURWRIGHT_WEBHOOK_URLS"):
        settings_from(WEBHOOK_URLS="https://shop.example/hooks")


@pytest.mark.parametrize("password", ["p@ss", "p@s/s", "@:#?@", "p%40ss"])
@pytest.mark.parametrize("query", ["", "?application_name=a@b"])
def test_a_password_may_hold_what_a_url_reserves(settings_from, password, query):
    settings = settings_from(DATABASE_URL=f"postgresql://me:{password}@db:5433/name{query}")
    url = sa.make_url(settings.database_url)
    assert (url.username, url.password) == ("me", unquote(password))
    assert (url.host, url.port, url.database) == ("db", 5433, "name")


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu.max": "1600000 100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
    ],
)
def test_a_container_s_quota_is_respected(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    assert usable_cores(tmp_path) == cores
