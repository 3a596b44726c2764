"""How much of a quay's metres and cranes some traffic asks for."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from terminal.model.calls import Numbers, Texts
from terminal.model.quays import Quay, centimetres

_MOST_ABREAST = 4


class Traffic(NamedTuple):
    """Kinds of ship with their calls per day and nominal hours. All have the same mean moves and cranes."""

    length_m: Numbers
    draft_m: Numbers
    terminal: Texts
    per_day: Numbers
    hours: Numbers
    moves: float = math.nan
    cranes: tuple[int, int] = (0, 0)

    def take(self, kept: NDArray[np.bool_]) -> "Traffic":
        sizes = self.length_m[kept], self.draft_m[kept], self.terminal[kept]
        return Traffic(*sizes, self.per_day[kept], self.hours[kept], self.moves, self.cranes)


class QuayDemand:
    """A quay's resources: the metres that have each of its depths or more, and its cranes.

    The two shares are those of the time that disruptions leave its metres and its cranes.
    """

    def __init__(self, quay: Quay, changeover_h: float, open_share: float, crane_share: float) -> None:
        self._quay, self._changeover_h = quay, changeover_h
        self._open_h, self._crane_h = 24 * open_share, 24 * crane_share
        self._depths = sorted({depth_m for _, depth_m in quay.depths}) or [math.inf]
        self._stretches_cm = [np.diff(quay.deep_stretches_cm(depth_m)).ravel() for depth_m in self._depths]

    def fits(self, ships: Traffic) -> NDArray[np.bool_]:
        longest_cm = np.array([*(stretches.max() for stretches in self._stretches_cm), 0])
        admitted = (ships.terminal == "") | (ships.terminal == self._quay.terminal)
        fits: NDArray[np.bool_] = admitted & (np.rint(100 * ships.length_m) <= longest_cm[self._level(ships)])
        return fits

    def shares(self, ships: Traffic) -> dict[int, Numbers]:
        """For each number of cranes that ships which fit may get, their share of every resource."""
        quay, level = self._quay, self._level(ships)
        clearance_cm = centimetres(quay.clearance_m)
        taken_cm = np.rint(100 * ships.length_m) + clearance_cm
        of_metres = np.array(
            [
                part * (level >= number)
                for number, stretches_cm in enumerate(self._stretches_cm)
                for part in _parts(taken_cm, stretches_cm + clearance_cm)
            ]
        )
        shares = {}
        for cranes in quay.crane_choices(ships.moves >= 0, *ships.cranes):
            hours = np.array([quay.handling_min(60 * own, ships.moves, cranes) / 60 for own in ships.hours])
            of_cranes = np.concatenate([*_parts(np.array([cranes]), np.array([quay.cranes or 1]))])
            shares[cranes] = np.append(
                of_metres @ (ships.per_day * (hours + self._changeover_h)) / self._open_h,
                of_cranes * (ships.per_day @ hours) / self._crane_h,
            )
        return shares

    def _level(self, ships: Traffic) -> NDArray[np.intp]:
        """The number of the least depth that is enough for each ship."""
        return np.searchsorted(self._depths, np.nan_to_num(ships.draft_m))


def _parts(taken: Numbers, there: NDArray[np.int64]) -> Iterator[Numbers]:
    """Measures of what each ship takes of some stretches, or cranes, none of which can add up to over 1.

    The first is its plain share. The others count whole units, of which the longest stretch holds only a
    few: two ships of 300 m never lie together at 500 m of quay, so each takes all of it.
    """
    yield taken / there.sum()
    for abreast in range(1, _MOST_ABREAST + 1):
        unit = there.max() / (abreast + 1) + 1e-6
        yield taken // unit / (there // unit).sum()
