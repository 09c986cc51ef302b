import pytest

from benchmarks.sheets.__main__ import main


@pytest.mark.slow
def test_the_benchmark_of_imports_fills_its_table(tmp_path):
    page = tmp_path / "sheets.md"
    page.write_text("<!-- imports --><!-- /imports -->")
    main(["--rows=50", "--repeats=1", "--unpacked=300", f"--page={page}"])
    assert page.read_text().count(" MB |") == 5
