"""Finding the vehicles that have some skills."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce


class SkillIndex:
    """Vehicles go by their positions. All who ask for the same skills share one set of them."""

    def __init__(self, fleet: Sequence[Iterable[Hashable]]) -> None:
        numbers = defaultdict(list)
        for number, skills in enumerate(fleet):
            for skill in skills:
                numbers[skill].append(number)
        self.holders = {skill: frozenset(vehicles) for skill, vehicles in numbers.items()}
        self._known = {frozenset[Hashable](): frozenset(range(len(fleet)))}

    def having(self, skills: Iterable[Hashable]) -> frozenset[int]:
        if (needed := frozenset(skills)) not in self._known:
            holders = sorted((self.holders.get(skill, frozenset()) for skill in needed), key=len)
            self._known[needed] = reduce(frozenset.intersection, holders)
        return self._known[needed]
