import re

from benchmarks.servers.service import ROOT


def test_imports_run_the_way_that_the_docs_say():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    layers = re.search(r"^cli → .*", page, re.MULTILINE)[0].split(" → ")
    ranks = {
        name: rank
        for rank, name in enumerate(["__main__", *layers, "databases", "logs", "proxies"])
    }
    backwards = [
        (path.name, imported)
        for path in (ROOT / "app").rglob("*.py")
        for imported in re.findall(r"from app(?:\.| import )(\w+)", path.read_text("utf-8"))
        if ranks.get(imported, len(ranks))
        < ranks[path.relative_to(ROOT / "app").parts[0].removesuffix(".py")]
    ]
    assert backwards == []


def test_each_folder_of_the_solver_imports_only_those_below_it_in_the_docs():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    folders = re.findall(r"`(\w+)/`", "".join(re.findall(r"^\| `.*? \|", page, re.MULTILINE)))
    upwards = [
        (path.name, imported)
        for path in (ROOT / "app/solver").glob("*/*.py")
        for imported in re.findall(r"from app\.solver\.(\w+)", path.read_text("utf-8"))
        if folders.index(imported) < folders.index(path.parent.name)
    ]
    assert upwards == []
