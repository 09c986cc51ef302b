"""The files that the benchmarks run on."""

from dataclasses import dataclass, replace

from benchmarks.problems.datasets import Case, Data, Derivation
from benchmarks.problems.derived import with_lifo, with_soft_windows


@dataclass(frozen=True)
class FileSet:
    name: str
    about: str
    files: int | None = None  # the size of each pattern's sample. None means all
    patterns: tuple[str, ...] = ()  # by default, the folder that the set is named after
    derive: Derivation | None = None

    def cases(self, data: Data) -> list[Case]:
        return [
            replace(case, derive=self.derive)
            for pattern in self.patterns or [f"{self.name}/*"]
            for case in data.sample(data.cases(pattern), self.files)
        ]

    def only(self, *patterns: str) -> "FileSet":
        """A part of the set. It keeps the name, so a run on one of its files serves both."""
        return replace(self, patterns=tuple(f"{self.name}/{pattern}" for pattern in patterns))


_TSPTW = ("AFG", "GendreauDumasExtended", "OhlmannThomas", "SolomonPotvinBengio")

TIGHT = FileSet("planted/tight", "one vehicle, pairs, tight windows", 4, ("planted/tight-*",))
WIDE = FileSet("planted/wide", "one vehicle, pairs, wide windows", None, ("planted/wide-*",))
TSPTW = FileSet("tsptw", "one vehicle, windows", 1, tuple(f"tsptw/{name}/*" for name in _TSPTW))
PDTSP = FileSet("pdtsp", "one vehicle, pairs", 6, ("pdtsp/*/*",))
LI_LIM = {
    stops: FileSet(f"li-lim/{stops}", "pairs, windows", files)
    for stops, files in {100: 2, 200: 4, 400: 4, 1000: 3}.items()
}
CITIES = FileSet("cities", "pairs, windows, real streets")
DIAL_A_RIDE = FileSet("dial-a-ride", "pairs, ride times")
CVRP = FileSet("vrplib/CVRP", "deliveries")
VRPTW = FileSet("vrplib/VRPTW", "1,000 deliveries, windows")
HFVRP = FileSet("vrplib/HFVRP", "unlike vehicles")
XXL = FileSet("vrplib/XXL", "3,000 deliveries and more")
PCVRPTW = FileSet("vrplib/PCVRPTW", "optional orders")
MTVRPTWR = FileSet("vrplib/MTVRPTWR", "several trips")
GVRP = FileSet("vrplib/GVRP", "alternatives")
TRAFFIC = FileSet("traffic", "speeds by the hour")
LIFO = FileSet("lifo", "last in, first out", 4, ("pdtsp/*/*",), with_lifo)
SOFT_WINDOWS = FileSet("soft-windows", "priced lateness", 2, ("li-lim/200/*",), with_soft_windows)

# Of 600 stops and more, by the sizes in their names
LARGE = (
    CITIES.only("*-n[6-9]??-*", "*-n????-*"),
    LI_LIM[1000],
    CVRP.only("X-n[6-9]??-*", "X-n????-*"),
    VRPTW,
)
