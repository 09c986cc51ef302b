import re
import shutil
import subprocess
import sys

from tests.support import needs


def test_the_benchmark_writes_frame_times_into_the_manual(tmp_path):
    needs.program("chromium")
    needs.module("playwright")
    manual = shutil.copy(needs.ROOT / "docs/page.md", tmp_path)
    command = ["-m", "benchmarks.browser", "--orders=60", "--frames=2", f"--page={manual}"]

    subprocess.run([sys.executable, *command], cwd=needs.ROOT, check=True)

    table = (tmp_path / "page.md").read_text("utf-8").partition("| 60 orders |")[2]
    assert len(re.findall(r"\| [\d.]+ m?s, [\d.]+ m?s", table)) == 8
