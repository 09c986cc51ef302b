import pytest

from benchmarks.servers.service import eventually
from tests.support.workloads import QUICK, are_gone, assert_error, is_idle


@pytest.mark.slow
def test_first_starts_say_that_they_compile_and_only_one_does(start_service, tmp_path):
    empty_cache = {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    one, other = (
        start_service(database_url=f"sqlite:///{tmp_path}/{name}", variables=empty_cache)
        for name in ("one", "other")
    )
    for service in (one, other):
        service.await_log("Compiling the solver")
        service.connect()
        assert_error(service.client.get("/readyz"), 503, "compiling")
    assert one.job(one.submit(QUICK))["status"] == "queued"
    assert eventually(lambda: all(is_idle(one) != is_idle(other) for _ in range(2)), timeout=10)

    compilers = one.descendants() + other.descendants()
    one.kill()
    other.process.terminate()
    assert other.process.wait(timeout=10) == 0
    assert are_gone(compilers)
