import os
import re

import pytest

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
    for name, default in re.findall(rf"^\| `({PREFIX}\w+)` \| (\d+) \|", page, re.MULTILINE):
        assert fields[name].default == int(default), name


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
        ("WORKERS", "-1"),
        ("RETENTION", "nan"),
    ],
)
def test_a_bad_setting_is_named_and_not_echoed(settings_from, name, value):
    with pytest.raises(SettingsError, match=PREFIX + name) as refusal:
        settings_from(**{name: value})
    assert "hunter2" not in str(refusal.value)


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
