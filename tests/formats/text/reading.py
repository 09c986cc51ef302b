"""A file's text as a request, and what a tour of it comes to."""

from app.formats.files import read_content
from app.schema.limits import Limits
from tests.support.line import worked_out


def parse(text, encoding="utf-8", **limits):
    return read_content(text.encode(encoding), Limits(**limits))


def outcome(text, tour, vehicle="1"):
    solution = worked_out(parse(text), **{vehicle: tour})
    broken = {kind for kind, count in solution["violations"].items() if count} - {"total"}
    return solution["objective"], solution["cost"], broken
