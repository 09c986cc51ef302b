"""The best plan so far."""

import threading
from typing import NamedTuple

from app.solver.model.options import Part
from app.solver.plan.score import WORST, Score, is_better
from app.solver.plan.snapshots import Snapshot, copy_of, score_in


class Find(NamedTuple):
    snapshot: Snapshot
    score: Score
    part: Part
    proven: bool = False


class Incumbent:
    def __init__(self) -> None:
        self.find: Find | None = None
        self._lock = threading.Lock()

    @property
    def score(self) -> Score:
        return self.find.score if self.find else WORST

    @property
    def snapshot(self) -> Snapshot:
        assert self.find is not None
        return self.find.snapshot

    def offer(self, snapshot: Snapshot, part: Part) -> None:
        score = score_in(snapshot)
        with self._lock:
            if is_better(score, self.score) and not (self.find and self.find.proven):
                self.find = Find(copy_of(snapshot), score, part)

    def mark_proven(self) -> None:
        with self._lock:
            assert self.find is not None
            self.find = self.find._replace(proven=True)
