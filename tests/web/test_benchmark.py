import re
import shutil
import subprocess
import sys

import pytest

from tests.support import needs


@pytest.mark.slow
def test_the_benchmark_writes_its_times_into_the_manual(tmp_path):
    needs.program("chromium")
    needs.module("playwright")
    manual = shutil.copy(needs.ROOT / "docs/page.md", tmp_path)
    sizes = ["--orders=60", "--stops=500", "--frames=2", "--moves=3"]
    command = ["-m", "benchmarks.browser", *sizes, f"--page={manual}"]

    subprocess.run([sys.executable, *command], cwd=needs.ROOT, check=True)

    text = (tmp_path / "page.md").read_text("utf-8")
    assert "| 60 orders |" in text
    assert "| 500 stops |" in text
    assert len(re.findall(r"\| [\d.]+ m?s, [\d.]+ m?s", text)) == 15 + 4
