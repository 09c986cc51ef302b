"""A job on a real service, as its client sees it. Times count from sending it."""

import json
import time
from collections.abc import Iterator

from benchmarks.checker.travel import Json
from benchmarks.servers.service import Event, Service
from benchmarks.solvers.tourwright import JSON_HEADERS


class WatchedJob:
    def __init__(self, service: Service, request: Json, **options: float) -> None:
        body = json.dumps(request | {"options": {"seed": 1} | options}).encode()
        self._service, self._began = service, time.perf_counter()
        answer = service.client.post("/v1/jobs", content=body, headers=JSON_HEADERS)
        self.accepted = self.seconds()
        if answer.is_error:
            raise RuntimeError(f"the job was refused: {answer.text}")
        self.id: str = answer.json()["id"]

    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def solutions(self) -> Iterator[tuple[float, Json]]:
        """Each with the time of its arrival, up to the job's last."""
        with self._service.events(self.id) as events:
            for event in events:
                if solution := _solution_in(event):
                    yield self.seconds(), solution

    def result(self) -> tuple[float, Json]:
        *_, last = self.solutions()
        return last

    def cancel(self) -> float:
        """The seconds until its end can be read."""
        began = self.seconds()
        self._service.client.post(f"/v1/jobs/{self.id}/cancel").raise_for_status()
        return self.result()[0] - began


def _solution_in(event: Event) -> Json | None:
    if event.name == "done" and event.data["status"] == "failed":
        raise RuntimeError(f"the job failed: {event.data['error']}")
    return {"solution": event.data, "done": event.data.get("solution")}.get(event.name)
