"""The travelling salesman with time windows: `n`, an n by n matrix, n rows of `early late`."""

from app.formats.text.rows import Json, Row, matrix_of


def read_tsptw(header: Row, rows: list[Row]) -> Json:
    """Node 0 is the depot. The matrix includes the service times."""
    [count] = header.expect("nodes")
    if len(rows) != 2 * count:
        raise header.fault(
            f"{count} nodes need {count} rows of the matrix and {count} time windows, "
            f"but {len(rows)} rows follow."
        )
    matrix = matrix_of(rows[: int(count)])
    shift, *windows = (row.expect("early late") for row in rows[int(count) :])
    depot = {"index": 0}
    return {
        "vehicles": [{"id": 1, "start": depot, "end": depot, "shift": shift}],
        "orders": [
            {"id": node, "delivery": {"location": {"index": node}, "time_windows": [window]}}
            for node, window in enumerate(windows, start=1)
        ],
        "matrix": {"durations": matrix},
    }
