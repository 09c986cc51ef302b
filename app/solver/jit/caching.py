"""Where the machine code of kernels is kept.

Numba's own cache notices a change to a kernel's file but not to a file that it calls into, and
prefers to write beside the source. Ours lives in the user's cache folder, under a digest of the
kernel's module and of every solver module that this imports, so stale code is never found.
"""

import gc
import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
import platformdirs
from filelock import FileLock
from numba.core import caching
from numba.core.registry import cpu_target

_PACKAGE = Path(__file__).parents[1]
_SOLVER_IMPORT = re.compile(r"^from app\.solver\.([\w.]+) import", re.MULTILINE)


def is_compiled() -> bool:
    """Whether every kernel of this version is in the cache."""
    return _receipt().exists()


@contextmanager
def filling_cache() -> Iterator[None]:
    """Of several processes that start at once, one compiles and the others wait for it."""
    if is_compiled():  # the cache may well be read-only
        yield
        return
    with FileLock(_root() / "compiling.lock"), collecting_seldom():
        yield
        _receipt().parent.mkdir(parents=True, exist_ok=True)
        _receipt().touch()


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Compiling makes millions of objects that stay, and looking through them takes seconds."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _receipt() -> Path:
    return _folder("search.warm_up") / "compiled"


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
    source = _PACKAGE.joinpath(*module.split(".")).with_suffix(".py").read_text(encoding="utf-8")
    imported = [_digest(name) for name in _SOLVER_IMPORT.findall(source)]
    return hashlib.sha256("\0".join([source, *imported, _toolchain()]).encode()).hexdigest()[:16]


@cache
def _toolchain() -> str:
    processor = cpu_target.target_context.codegen().magic_tuple()
    return repr(
        (sys.version_info[:2], numba.__version__, processor, bool(numba.config.BOUNDSCHECK))
    )


def _folder(module: str) -> Path:
    return _root() / f"{module}-{_digest(module)}"


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._module = ".".join(Path(file).relative_to(_PACKAGE).with_suffix("").parts)
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self | None:
        return cls(function, file) if Path(file).is_relative_to(_PACKAGE) else None

    def get_cache_path(self) -> str:
        return os.fspath(_folder(self._module))

    def get_source_stamp(self) -> str:
        return _digest(self._module)

    def get_disambiguator(self) -> str:
        return str(self._line)


def use_own_cache() -> None:
    """Affects the solver's kernels alone."""
    caching.CacheImpl._locator_classes.insert(0, _Locator)
