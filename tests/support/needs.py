"""What a test needs from outside Python's environment.

A test whose need is not met is skipped, with the reason. CI then runs it again with everything
installed. Call these in a test or a fixture.
"""

import importlib
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def missing(reason):
    pytest.skip(reason, allow_module_level=True)


def program(*names, also_in=()):
    """The path of the first of these programs on PATH or in the folders `also_in`."""
    folders = os.pathsep.join([os.environ.get("PATH", ""), *map(str, also_in)])
    for name in names:
        if found := shutil.which(name, path=folders):
            return Path(found)
    return missing(f"{names[0]} is not installed")


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return missing(f"the Python module {name} is not installed")


def git_checkout():
    program("git")
    if not (ROOT / ".git").exists():
        missing("this is no git checkout")


def shared(relative_path):
    """A file or folder of the public data kept beside the checkout, such as "data/li-lim"."""
    path = SHARED / relative_path
    return path if path.exists() else missing(f"../shared/{relative_path} is not there")
