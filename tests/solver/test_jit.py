import re
import shutil
from inspect import signature
from pkgutil import resolve_name
from typing import NamedTuple

import numba
import numpy as np
import pytest

from app.solver.jit import caching
from app.solver.jit.arrays import Record, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from tests.support.needs import ROOT

# What `app/solver/jit` calls or overrides of numba's internals, with the parameters that it passes.
INTERNALS = {
    "caching:_CacheLocator.from_function": "py_func py_file",
    "caching:_CacheLocator.get_cache_path": "self",
    "caching:_CacheLocator.get_disambiguator": "self",
    "caching:_CacheLocator.get_source_stamp": "self",
    "caching:CacheImpl._locator_classes": None,
    "codegen:JITCodeLibrary._optimize_final_module": "self",
    "codegen:JITCodeLibrary._optimize_functions": "self ll_module",
    "codegen:JITCodeLibrary.enable_object_caching": "self",
    "codegen:JITCodeLibrary.finalize": "self",
    "codegen:JITCPUCodegen._module_pass_manager": "self",
    "codegen:JITCPUCodegen.magic_tuple": "self",
    "compiler:compile_extra": "typingctx targetctx func args return_type flags locals library "
    "pipeline_class",
    "compiler:CompilerBase.define_pipelines": "self",
    "compiler:Flags.no_compile": None,
    "cpu:CPUContext.call_internal": "self builder fndesc sig args",
    "cpu:CPUTargetOptions._nrt": None,
    "datamodel.models:TupleModel.as_return": "self builder value",
    "datamodel.models:TupleModel.from_return": "self builder value",
    "typed_passes:NopythonTypeInference.run_pass": "self state",
}


@pytest.mark.parametrize(("name", "parameters"), INTERNALS.items(), ids=INTERNALS)
def test_numba_has_the_internals_that_the_jit_package_relies_on(name, parameters):
    advice = f"numba {numba.__version__} has changed {name}: adapt app/solver/jit, or pin an older"
    try:
        found = resolve_name(f"numba.core.{name}")
    except (AttributeError, ImportError):
        pytest.fail(advice)
    if parameters:
        expected = parameters.split()
        assert list(signature(found).parameters)[: len(expected)] == expected, advice


def test_only_the_jit_package_imports_numba():
    importers = {
        path.parent.relative_to(ROOT).as_posix()
        for path in (ROOT / "app").rglob("*.py")
        if re.search(r"^\s*(from|import) (numba|llvmlite)", path.read_text("utf-8"), re.MULTILINE)
    }
    assert importers == {"app/solver/jit"}


def test_subroutines_take_bundles_and_return_views():
    class Shelf(Bundle):
        boxes: Records
        added: float

    class Row(NamedTuple):
        first: Record
        others: Records

    @inlined
    def after_first(shelf):
        return shelf.boxes[1:]

    @subroutine
    def row_of(shelf):
        return Row(shelf.boxes[0], after_first(shelf))

    @numba.njit(_nrt=False)
    def fill(shelf):
        row = row_of(shelf)
        row.first.weight += shelf.added
        row.others[0].weight += 2 * shelf.added

    shelf = Shelf(np.zeros(2, record(weight="f8")), 3.0)
    fill(shelf)
    assert shelf.boxes["weight"].tolist() == [3, 6]


@pytest.mark.parametrize(
    ("changed", "is_stale"), [("rules/capacity.py", True), ("exact/expansion.py", False)]
)
def test_a_kernel_is_stale_just_when_something_that_it_imports_has_changed(
    changed, is_stale, tmp_path, monkeypatch
):
    before = caching._digest("lns.tasks")
    package = shutil.copytree(caching._PACKAGE, tmp_path / "solver")
    with (package / changed).open("a") as source:
        source.write("# changed\n")
    monkeypatch.setattr(caching, "_PACKAGE", package)
    caching._digest.cache_clear()
    try:
        assert (caching._digest("lns.tasks") != before) == is_stale
    finally:
        caching._digest.cache_clear()
