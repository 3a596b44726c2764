"""The ships of one replication, before forecasts and terms are added."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from terminal.model.calls import Minutes, Numbers, Texts

MINUTES_PER_DAY = 24 * 60


@dataclass(frozen=True)
class LineUp:
    """One entry per ship in each array. NaN stands for a size, weight, departure or moves not given."""

    call: Texts
    vessel: Texts
    ship_class: Texts
    terminal: Texts
    length_m: Numbers
    draft_m: Numbers
    weight: Numbers
    arrival_min: Minutes
    work_min: Numbers
    latest_departure_min: Numbers
    moves: Numbers

    def __len__(self) -> int:
        return len(self.arrival_min)

    def take(self, index: NDArray[np.int64] | NDArray[np.bool_]) -> Self:
        """The ships that an index or a mask picks."""
        return type(self)(*(getattr(self, column.name)[index] for column in fields(self)))

    def arriving_at(self, arrival_min: Minutes) -> Self:
        """The same ships at other times, in their new order. A latest departure moves with its ship."""
        latest = self.latest_departure_min + (arrival_min - self.arrival_min)
        moved = type(self)(**vars(self) | {"arrival_min": arrival_min, "latest_departure_min": latest})
        return moved.take(np.argsort(arrival_min, kind="stable"))
