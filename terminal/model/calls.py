"""The truth about the calls of one run, and what the planner will be told about them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from terminal.model.berths import Berth
from terminal.model.forecasts import EtaReports
from terminal.model.quays import Quay

Minutes = NDArray[np.int64]
Numbers = NDArray[np.float64]
Texts = NDArray[np.object_]


class CraneWork(NamedTuple):
    """Per call: its true moves or NaN, and the fewest and the most cranes that it can use, or 0 and 0.

    At a quay with cranes, a ship without moves takes its fewest. The moves behind an estimate are off by
    the same factor as `estimate_min` is, so that no comparison of estimates gives them away.
    """

    moves: Numbers
    fewest_cranes: Minutes
    most_cranes: Minutes


@dataclass(frozen=True)
class Calls:
    """One entry per call in each array, in order of arrival. Unknown sizes are NaN, absent limits infinite.

    `work_min` is the true handling time at a berth of speed 1, and `estimate_min` what the planner is told.
    `latest_departure_min` is a point in time; the two limits count from the ship's arrival.
    Arrivals and ETAs are those without advice.
    """

    call: Texts
    vessel: Texts
    ship_class: Texts
    terminal: Texts
    length_m: Numbers
    draft_m: Numbers
    weight: Numbers
    arrival_min: Minutes
    work_min: Numbers
    estimate_min: Numbers
    wait_limit_min: Numbers
    turnaround_limit_min: Numbers
    latest_departure_min: Numbers
    etas: EtaReports
    crane_work: CraneWork | None = None
    slowest_speed_share: Numbers | None = None

    def __len__(self) -> int:
        return len(self.arrival_min)

    @property
    def deadline_min(self) -> Numbers:
        """The time by which each ship should have left."""
        return np.minimum(self.latest_departure_min, self.arrival_min + self.turnaround_limit_min)

    def fits(self, berths: Sequence[Berth]) -> NDArray[np.bool_]:
        """Whether each call (row) may use each berth (column)."""
        return fit_matrix(berths, self.length_m, self.draft_m, self.terminal)

    def crane_choices(self, call: int, quay: Quay) -> range:
        """The numbers of cranes with which a quay can serve a call: none if it does not fit."""
        if not quay.holds(self.length_m.item(call), self.draft_m.item(call), self.terminal[call]):
            return range(0)
        if self.crane_work is None:
            return quay.crane_choices(False, 0, 0)
        moves, fewest, most = self.crane_work
        return quay.crane_choices(moves.item(call) >= 0, fewest.item(call), most.item(call))

    def quay_handling_min(self, call: int, quay: Quay, cranes: int, *, estimated: bool = False) -> int:
        """Whole minutes that a call needs at a quay with so many cranes, truly or as the planner is told."""
        work = self.work_min.item(call)
        moves = math.nan if self.crane_work is None else self.crane_work.moves.item(call)
        factor = self.estimate_min.item(call) / work if estimated and work else 1.0
        return max(1, round(quay.handling_min(factor * work, factor * moves, cranes)))


def fit_matrix(
    berths: Sequence[Berth], length_m: Numbers, draft_m: Numbers, terminal: Texts
) -> NDArray[np.bool_]:
    """Whether each ship (row) fits each berth (column). An unknown size fits anywhere."""
    unbound = terminal == ""
    at_terminal = {name: unbound | (terminal == name) for name in {berth.terminal for berth in berths}}
    columns = [
        ~(length_m > berth.length_m) & ~(draft_m > berth.depth_m) & at_terminal[berth.terminal]
        for berth in berths
    ]
    return np.column_stack(columns) if columns else np.zeros((len(terminal), 0), bool)


def handling_minutes(nominal_min: Numbers, berths: Sequence[Berth]) -> Minutes:
    """Whole minutes that each ship (row) needs at each berth (column): at least one."""
    speed = np.array([berth.speed for berth in berths])
    minutes: Minutes = np.maximum(1, np.rint(nominal_min[:, None] / speed)).astype(np.int64)
    return minutes
