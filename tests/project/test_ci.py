"""The plugin with which CI runs, the second time, what did not pass the first."""

import os
import subprocess
import sys

from tests.support.needs import ROOT

MODULES = {
    "test_plain.py": "def test_always(): pass",
    "test_needy.py": "import pytest\npytest.importorskip('extra')\ndef test_with_extra(): pass",
}


def test_the_second_run_takes_what_was_skipped_and_may_skip_nothing(tmp_path):
    def run(*options):
        command = [sys.executable, "-m", "pytest", "-p", "tests.support.ci", "--passed=passed"]
        variables = {
            "PYTHONPATH": ROOT,
            "PYTEST_ADDOPTS": "",
            "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        }
        ran = subprocess.run(
            [*command, *options], cwd=tmp_path, env=os.environ | variables, capture_output=True
        )
        return ran.returncode, ran.stdout.decode()

    for name, source in MODULES.items():
        (tmp_path / name).write_text(source)
    status, printed = run()
    assert status == 0 and "1 passed, 1 skipped" in printed

    status, printed = run("--no-skips")
    assert status == 1 and "Must not be skipped: test_needy.py" in printed

    (tmp_path / "extra.py").touch()
    status, printed = run("--no-skips")
    assert status == 0 and "1 passed, 1 deselected" in printed
