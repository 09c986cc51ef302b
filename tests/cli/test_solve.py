import io
import json
import os
import signal
import subprocess
import sys

import pytest

from app.cli import main
from app.formats.vroom.request import EXAMPLE
from benchmarks.servers.service import environment
from tests.support import needs
from tests.support.line import as_body, order, problem, stop, tours, van

ROUND_TRIP = "3\n0 1 2\n13 0 14\n25 26 0\n0 100\n0 50\n0 50\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *flags):
        (tmp_path / "day").write_bytes(as_body(content))
        return main(["solve", "day", *flags]), *capsys.readouterr()

    return run


def test_a_benchmark_file_gives_an_itinerary_and_nothing_else(run):
    status, out, err = run(ROUND_TRIP.encode())
    assert "Cost 40 (travel_time), 1 tour, 0 violations, 0 unassigned.\nProved optimal" in out
    assert (status, "\r" in err) == (0, False)


def test_flags_replace_the_files_own_values(run):
    request = problem(order("A", 1, 2), options={"seed": 1, "algorithm": "nrpa"})
    flags = "--json", "--seed=7", "--objective=makespan", "--max-iterations=3"
    solution = json.loads(run(request, *flags)[1])
    assert solution["objective"] == "makespan"
    assert (solution["search"]["seed"], solution["search"]["algorithm"]) == (7, "nrpa")


def test_a_file_with_tours_is_evaluated(run):
    _, out, _ = run(problem(order("A", 1, 2), tours=tours(van="-A +A")))
    assert "! out of sequence" in out


def test_a_dash_reads_stdin(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(ROUND_TRIP.encode("utf-16"))))
    assert main(["solve", "-", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 40


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (problem(order("A", 1, amout=1)), [], "day: /orders/0/amout: Order 'A': Unknown key"),
        (problem(), ["--time-limit=-1"], "day: /options/time_limit: Expected 0 or more"),
        (problem(options=3), ["--seed=1"], "day: /options: Expected an object"),
        (b"3\n0 1 x", [], "day: Line 2: 'x' is not a number"),
    ],
)
def test_bad_input_is_named_on_stderr(run, content, flags, message):
    status, out, err = run(content, *flags)
    assert (status, out) == (2, "")
    assert err.startswith(message)


def test_a_missing_file_is_named(capsys):
    assert main(["solve", "no-such-day.json"]) == 2
    assert capsys.readouterr().err == "no-such-day.json: No such file or directory.\n"


def test_the_settings_limit_a_file(run, monkeypatch):
    monkeypatch.setenv("TOURWRIGHT_MAX_ORDERS", "1")
    status, _, err = run(problem(order("A", 1), order("B", 2)))
    assert (status, err) == (2, "day: /orders: 2 orders are more than the limit, 1.\n")


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan():
    screen, terminal = needs.module("pty").openpty()
    command = "-m app solve examples/fleet-day.json --time-limit 600 --json"
    with subprocess.Popen(
        [sys.executable, *command.split()],
        cwd=needs.ROOT,
        env=environment(),
        stdout=subprocess.PIPE,
        stderr=terminal,
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"%  Cost " not in shown:
                shown += os.read(screen, 1024)
            process.send_signal(signal.SIGINT)
            solution = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
            os.close(screen)
    assert process.returncode == 0
    assert solution["search"]["stopped_by"] == "cancel"
    assert solution["tours"]
    assert solution["unassigned"] == []


def test_flags_give_clock_times_their_day(run):
    request = problem(order("A", stop(1, ["09:00", "10:00"])))
    _, out, _ = run(request, "--json", "--date=2027-03-02", "--timezone=Europe/Berlin")
    assert json.loads(out)["tours"][0]["stops"][1]["start"] == "2027-03-02T09:00:00+01:00"


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"PK\x03\x04\x14\x00", "damaged"),
        (b"%PDF-1.7", "PDF"),
        (b"id,lat,lon\n1,52.5,13.4\n", "--vehicles"),
        ("id\tlat\tlon\n1\t52.5\t13.4\n".encode("utf-16"), "--vehicles"),
        (b"name,size\nA,1\n", "CSV"),
        (b"vehicles:\n  - id: 1\n", "YAML"),
        (b"<problem/>", "XML"),
    ],
)
def test_a_file_of_another_kind_is_named(run, content, kind):
    status, _, err = run(content)
    assert status == 2 and kind in err


@pytest.mark.parametrize("escape", ["\x1b[2J", "\x9b2J", "\u202e", "\r"])
@pytest.mark.parametrize(
    "write",
    [
        lambda text: problem(**{text: 1}),
        lambda text: problem(order("A", 1, amount={text: -1})),
        lambda text: problem(order(text, 1, amount={text: 1}), vehicles=[van(text)]),
        lambda text: problem(order("A", 1, amount={text: 2}), vehicles=[van(capacity={text: 1})]),
        lambda text: problem(order("A", 1, skills=[text])),
        lambda text: problem(
            order("A", 1, amount={text: 2}),
            vehicles=[van(capacity={text: 1})],
            on_infeasible="drop",
        ),
        lambda text: EXAMPLE | {text: 1},
        lambda text: EXAMPLE | {"matrices": {text: 1}},
        lambda text: EXAMPLE | {"vehicles": [{"id": 1, "start_index": 0, "profile": text}]},
        lambda text: EXAMPLE | {"jobs": [{"id": 1, "location_index": 1, "description": text}]},
        lambda text: f"NAME: a\nTYPE: a{text}b".encode(),
    ],
)
def test_no_text_of_a_file_commands_the_terminal(run, write, escape):
    _, out, err = run(write(escape))
    assert (out or err) and (out + err).replace("\n", "").isprintable()
