"""Collects an import's faults and warnings, each with its place."""

from collections import Counter
from dataclasses import dataclass, field

from app.formats.sheets.exchange import MAX_SHEET_FAULTS, SheetFault

_MOST_IN_A_COLUMN = 50  # so that a column that is all wrong does not hide the others


@dataclass(slots=True)
class Findings:
    faults: list[SheetFault] = field(default_factory=list)
    tabs: list[str] = field(default_factory=list)
    _in_column: Counter[object] = field(default_factory=Counter)
    _warnings: dict[object, tuple[str, int]] = field(default_factory=dict)

    def has_room(self, column: object) -> bool:
        """Counts a fault in that column."""
        self._in_column[column] += 1
        return self._in_column[column] <= _MOST_IN_A_COLUMN

    def fault_of_field(self, name: str, cause: str) -> None:
        self.faults.append(SheetFault.of_field(name, cause))

    def warn(self, words: str, kind: object = None) -> None:
        """Of one `kind`, the first is told, and the rest are counted."""
        first, others = self._warnings.get(kind or words, (words, -1))
        self._warnings[kind or words] = first, others + 1 if kind else 0

    @property
    def warnings(self) -> list[str]:
        return [
            words + f" The same goes for {others} more row{'s' * (others > 1)}." * bool(others)
            for words, others in self._warnings.values()
        ]

    def first_faults(self) -> list[SheetFault]:
        ordered = sorted(self.faults, key=lambda fault: (fault.sheet or "", fault.row or 0))
        return ordered[:MAX_SHEET_FAULTS]
