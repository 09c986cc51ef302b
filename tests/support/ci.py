"""A pytest plugin with which CI shares the tests between two runs, and loses none."""

from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption(
        "--passed", type=Path, help="leave out the tests in this file, and add those that pass"
    )
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_collection_modifyitems(config, items):
    if (path := config.getoption("passed")) and path.exists():
        passed = set(path.read_text("utf-8").splitlines())
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in passed])
        items[:] = [item for item in items if item.nodeid not in passed]


def pytest_sessionfinish(session):
    config = session.config
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    if path := config.getoption("passed"):
        with path.open("a", encoding="utf-8") as file:
            file.writelines(f"{report.nodeid}\n" for report in terminal.stats.get("passed", []))
    if config.getoption("no_skips") and (skipped := terminal.stats.get("skipped")):
        for report in skipped:
            terminal.write_line(f"\nMust not be skipped: {report.nodeid}: {report.longrepr[-1]}")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
