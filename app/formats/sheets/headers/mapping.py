"""What the user says that a column means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.formats.sheets.headers.keys import (
    KEYS,
    META,
    Meaning,
    Role,
    folded,
)
from app.formats.sheets.headers.meanings import MAPPED, unit_of, usual_meaning
from app.schema.faults import quote, suggest


@dataclass(slots=True)
class HeaderMap:
    """The user's `Header=key`, by sheet and folded header."""

    meanings: dict[tuple[Role, str], Meaning] = field(default_factory=dict)
    entries: dict[str, list[tuple[Role, str]]] = field(default_factory=dict)

    def add(self, entry: str) -> None:
        header, has_sign, meant = entry.rpartition("=")
        if not has_sign or not header.strip():
            raise ValueError(f"Expected Header=key, not {quote(entry)}.")
        named, _, rest = header.partition(":")
        roles = [role for role in KEYS if role == named and rest]
        header = rest if roles else header
        found = {role: _meant(role, meant) for role in roles or KEYS}
        meanings = {(role, _name(header)): each for role, each in found.items() if each}
        if not meanings:
            keys = [key for role in found for key in KEYS[role]]
            raise ValueError(f"{quote(meant)} is no key.{suggest(meant, keys)}")
        self.meanings.update(meanings)
        self.entries[entry] = list(meanings)

    def find(self, role: Role, header: str) -> Meaning | None:
        return self.meanings.get((role, _name(header)))

    def unused(self, headers: Mapping[Role, Sequence[str]]) -> list[str]:
        present = {(role, _name(header)) for role in headers for header in headers[role]}
        return [
            entry
            for entry, meant in self.entries.items()
            if present.isdisjoint(meant) and all(role in headers for role, _ in meant)
        ]


def _meant(role: Role, text: str) -> Meaning | None:
    name, _, note = text.strip().partition(":")
    meaning = Meaning(name) if name in KEYS[role] else usual_meaning(role, name)
    if meaning.key == META and folded(name) != META:
        return None
    if note and not unit_of(meaning.key, note):
        raise ValueError(f"{quote(note)} is no unit of `{meaning.key}`.")
    return Meaning(meaning.key, unit_of(meaning.key, note) or meaning.unit, MAPPED)


def _name(header: str) -> str:
    return folded(header) or header.strip()
