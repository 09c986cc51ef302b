"""What an import is given, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import Field, WithJsonSchema

from app.formats.sheets.headers.keys import KEYS, Role
from app.schema.faults import Fault, InvalidProblem
from app.schema.solution import Output
from app.schema.values import Input, Name

MAX_SHEET_FAULTS = 200  # in one refusal

_KEYS_BY_SHEET = [
    {"title": title, "type": "string", "enum": keys}
    for title, keys in zip(("OrderKey", "VehicleKey"), KEYS.values(), strict=True)
]


class Edit(Input):
    """A cell that is replaced before the sheet is read."""

    sheet: Role
    row: int = Field(ge=1)
    column: Name | None = None
    """A `header`. One that the sheet lacks is added. Absent: the whole row is left out."""
    value: str | float | bool = ""


@dataclass(frozen=True, slots=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True, slots=True)
class Sources:
    """The files, and what they do not say."""

    orders: Upload
    vehicles: Upload | None = None
    date: str | None = None
    timezone: str | None = None
    encoding: str | None = None
    tab: str | None = None
    map: Sequence[str] = field(default_factory=list)
    edits: Sequence[Edit] = field(default_factory=list)


class Column(Output):
    sheet: Role
    header: str
    """As written, but unique in its sheet: a second `Notes` is `Notes (2)`."""
    key: Annotated[str, WithJsonSchema({"anyOf": _KEYS_BY_SHEET})]
    """What the column was read as. `meta` is kept, and has no effect on the plan."""
    unit: str | None
    """Of a bare number in it, such as `min`; or the dimension of an amount, such as `kg`."""
    layout: str | None
    """The other product whose layout the header row is."""
    samples: list[str]
    """Its first few different values."""


class Rows(Output):
    """The row that each of the problem's orders and vehicles came from, in their sequence."""

    orders: list[int]
    vehicles: list[int]


class Overview(Output):
    """How the files were read, which a refusal tells too."""

    columns: list[Column]
    tabs: list[str]
    """The sheets of the workbook of orders."""
    warnings: list[str]


class Import(Overview):
    problem: dict[str, Any]
    """A `Problem`, ready for `/v1/jobs` or `/v1/solve`."""
    rows: Rows


@dataclass(frozen=True, slots=True)
class SheetFault(Fault):
    """`detail` is `cause` with its place before it. `pointer` names the form's field."""

    cause: str
    sheet: Role | None = None
    row: int | None = None
    column: str | None = None
    cell: str | None = None
    cells: dict[str, str] | None = None
    """The row's filled cells, by their headers."""

    @classmethod
    def of_field(cls, name: str, cause: str) -> "SheetFault":
        return cls(f"/{name}" if name else "", cause, cause)

    def __str__(self) -> str:
        return self.detail


class InvalidSheets(InvalidProblem):
    def __init__(self, faults: Sequence[Fault], overview: Overview | None = None) -> None:
        super().__init__(faults)
        self.overview = overview

    @classmethod
    def of_field(cls, name: str, cause: str) -> "InvalidSheets":
        return cls([SheetFault.of_field(name, cause)])
