import json

import pytest

from app.formats.vroom.reading import read_request
from app.formats.vroom.solve import solve_vroom
from app.planning.context import Context
from app.schema.limits import Limits


@pytest.fixture
def ask():
    """A request's answer as plain data, from a search that stops by iterations."""

    def ask(request, engine=None, limits=Limits(), **options):  # noqa: B008
        read = read_request(json.dumps({"options": options} | request).encode(), limits)
        answer = solve_vroom(read, limits, Context(), engine, max_iterations=300)
        return json.loads(answer.to_json())

    return ask
