"""The command's way in from spreadsheets."""

import argparse
import re
import sys
from itertools import groupby
from pathlib import Path

from app.formats.files import unpacked
from app.formats.sheets.exchange import Column, InvalidSheets, Sources, Upload
from app.formats.sheets.headers.keys import META
from app.formats.sheets.reading import read_sheets, within_limits
from app.formats.sheets.tables.choosing import is_sheet
from app.formats.text.rows import Json
from app.schema.faults import InvalidProblem, printable
from app.settings import Settings

_FLAGS = ("vehicles", "map", "tab", "encoding")
_MOST_KEPT = 8  # headers that are listed as only kept


def means_sheets(content: bytes, arguments: argparse.Namespace) -> bool:
    return any(getattr(arguments, flag) is not None for flag in _FLAGS) or is_sheet(content)


def problem_from_sheets(content: bytes, arguments: argparse.Namespace, settings: Settings) -> Json:
    """Says on stderr how the columns were read."""
    sources = Sources(
        Upload("stdin" if arguments.file == "-" else arguments.file, content),
        None if arguments.vehicles is None else _vehicles(arguments.vehicles, settings),
        arguments.date,
        arguments.timezone,
        arguments.encoding,
        arguments.tab,
        arguments.map or (),
    )
    limits = settings.job_limits
    found = within_limits(lambda: read_sheets(sources, limits), limits)
    lines = [_describe(list(columns)) for _, columns in groupby(found.columns, lambda c: c.sheet)]
    lines += [f"Warning: {in_flags(warning)}" for warning in found.warnings]
    print(*map(printable, lines), "", sep="\n", file=sys.stderr)
    return found.problem


def in_flags(message: str) -> str:
    """With the form's fields named as the flags that they are here."""
    flags = re.sub(r"`(date|timezone|vehicles|encoding)`", r"--\1", message)
    return re.sub(r"\b([Mm]ap (?:it|one|one of them))(?= to)", r"\1 (--map 'Header=key')", flags)


def _vehicles(file: str, settings: Settings) -> Upload:
    try:
        return Upload(file, unpacked(Path(file).read_bytes(), settings.max_body_bytes))
    except (OSError, InvalidProblem) as error:
        cause = f"{error.strerror}." if isinstance(error, OSError) else error
        raise InvalidSheets.of_field("vehicles", f"{file}: {cause}") from None


def _describe(columns: list[Column]) -> str:
    read = [
        column.header
        + (f" as {column.key}" if column.key != column.header.lower() else "")
        + (f" ({column.unit})" if column.unit and column.unit not in column.header.lower() else "")
        for column in columns
        if column.key != META
    ]
    kept = [column.header for column in columns if column.key == META]
    if len(kept) > _MOST_KEPT:
        kept[_MOST_KEPT:] = [f"{len(kept) - _MOST_KEPT} more"]
    layout = f", in the layout of {columns[0].layout}" if columns[0].layout else ""
    only_kept = f" Only kept: {', '.join(kept)}." if kept else ""
    return f"{columns[0].sheet.title()}{layout}: {', '.join(read)}.{only_kept}"
