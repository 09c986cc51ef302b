"""Finding orders and vehicles by their ids."""

from collections.abc import Sequence
from functools import cached_property

from app.schema.orders import Order
from app.schema.values import composed
from app.schema.vehicles import Vehicle


class IdIndex:
    """Positions by id. Unless both exist, 7 and "7" are one, as are the two forms of ü."""

    def __init__(self, items: Sequence[Order | Vehicle]) -> None:
        self._exact = {item.id: position for position, item in enumerate(items)}

    @cached_property
    def _spelled(self) -> dict[str, int]:
        return {composed(str(key)): position for key, position in self._exact.items()}

    def find(self, reference: str | int | None) -> int | None:
        if reference is None:
            return None
        position = self._exact.get(reference)
        return self._spelled.get(composed(str(reference))) if position is None else position

    def __getitem__(self, reference: str | int | None) -> int:
        position = self.find(reference)
        if position is None:
            raise KeyError(reference)
        return position
