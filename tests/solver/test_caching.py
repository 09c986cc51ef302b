import shutil

import pytest

from app.solver import caching


@pytest.mark.parametrize(
    ("changed", "is_stale"), [("rules.py", True), ("exact/expansion.py", False)]
)
def test_a_kernel_is_stale_just_when_something_that_it_imports_has_changed(
    changed, is_stale, tmp_path, monkeypatch
):
    before = caching._digest("rebuilding.annealing")
    package = shutil.copytree(caching._PACKAGE, tmp_path / "solver")
    with (package / changed).open("a") as source:
        source.write("# changed\n")
    monkeypatch.setattr(caching, "_PACKAGE", package)
    caching._digest.cache_clear()
    try:
        assert (caching._digest("rebuilding.annealing") != before) == is_stale
    finally:
        caching._digest.cache_clear()
