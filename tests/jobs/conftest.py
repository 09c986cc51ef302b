import pytest

from benchmarks.servers.postgres import Postgres, program_folders
from tests.support import needs


@pytest.fixture(scope="module")
def own_postgres():
    """For tests that stop the server, or change its rules."""
    with Postgres(needs.program("pg_ctl", also_in=program_folders())) as cluster:
        yield cluster
