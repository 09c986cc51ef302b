"""How kernels are compiled, and where the machine code is kept.

Numba's own cache notices a change to a kernel's file but not to a file that it calls into, and
prefers to write beside the source. Ours lives in the user's cache folder, under a digest of the
kernel's module and of every solver module that this imports, so stale code is never found.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_SOLVER_IMPORT = re.compile(r"^from app\.solver\.(\w+) import", re.MULTILINE)

# Kernels never allocate, so they can do without reference counts, which are atomic and would be
# paid for every array of every named tuple at every call.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}

# Numba compiles a function anew for every literal argument. These are no literals.
YES = cast(bool, np.True_)
NO = cast(bool, np.False_)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": False}
    return cast(Function, numba.njit(cache=True, **options)(function))


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


def is_compiled() -> bool:
    """Whether every kernel of this version is in the cache."""
    return _receipt().exists()


def note_compiled() -> None:
    if not is_compiled():
        _receipt().parent.mkdir(parents=True, exist_ok=True)
        _receipt().touch()


def _receipt() -> Path:
    return _folder("search") / "compiled"


@cache
def _root() -> Path:
    root = Path(numba.config.CACHE_DIR or platformdirs.user_cache_path("tourwright") / "kernels")
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.mkdtemp(prefix="tourwright-"))  # no home: compile at every start
    return root


@cache
def _digest(module: str) -> str:
    source = (_PACKAGE / f"{module}.py").read_text(encoding="utf-8")
    imported = [_digest(name) for name in _SOLVER_IMPORT.findall(source)]
    toolchain = [numba.__version__, str(bool(numba.config.BOUNDSCHECK))]
    return hashlib.sha256("\0".join([source, *imported, *toolchain]).encode()).hexdigest()[:16]


def _folder(module: str) -> Path:
    return _root() / f"{module}-{_digest(module)}"


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._module = Path(file).stem
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self | None:
        return cls(function, file) if Path(file).parent == _PACKAGE else None

    def get_cache_path(self) -> str:
        return os.fspath(_folder(self._module))

    def get_source_stamp(self) -> str:
        return _digest(self._module)

    def get_disambiguator(self) -> str:
        return str(self._line)


caching.CacheImpl._locator_classes.insert(0, _Locator)
