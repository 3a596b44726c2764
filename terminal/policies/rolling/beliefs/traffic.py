"""The traffic at the berths, as learnt from the ships that the policy has heard of so far."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from terminal.model.view import Briefing, Ship, View
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.handling_times import HandlingTimes

SHIP = np.dtype(
    [
        ("arrival", "f8"),
        ("eta_row", "i8"),  # into the table of ETA errors
        ("weight", "f8"),
        ("spread", "f8"),  # the standard deviation of the logarithm of the true handling time
        ("wait_limit", "f8"),
        ("stay_limit", "f8"),  # the latest departure, from the arrival
        ("promised_berth", "i8"),
        ("promised_start", "f8"),
        ("priority", "f8"),  # the rule serves the lowest priority index first
        ("slack", "f8"),  # the longest wait that breaks no limit
    ]
)
"""A ship as a record for compiled code. Times are minutes; `rollout_setup` fills in those of an epoch."""


def describe_ship(record: Record, ship: Ship, spread: float) -> None:
    """Fill in what holds for a ship at every epoch."""
    record["weight"], record["spread"], record["promised_berth"] = ship.weight, spread, -1
    record["wait_limit"] = math.inf if ship.wait_limit_min is None else ship.wait_limit_min
    latest = ship.latest_departure_min
    record["stay_limit"] = math.inf if latest is None else latest - ship.arrival_min


class BerthGroup(NamedTuple):
    """A set of berths that shares no ship with the others, and its recent traffic. Columns follow `berths`.

    `scarcity` is the demand for each berth relative to the mean, were every ship to spread its work evenly
    over the berths that it fits. `stay_min` is the mean time at a berth, and the unit of most constants.
    """

    berths: Integers
    speed: Reals
    scarcity: Reals
    ships: RecordArray
    handling_min: Reals
    ships_per_min: float
    load: float
    stay_min: float
    weight: float


class TrafficHistory:
    """A row for every ship heard of, with its expected handling, and the berth groups that they form."""

    def __init__(self, briefing: Briefing) -> None:
        self._lookahead_min = briefing.lookahead_min
        self._speed = np.array([berth.speed for berth in briefing.berths])
        self._handling_times = HandlingTimes(briefing.handling_cv)
        self._row_of: dict[int, int] = {}
        self._due_min: list[int] = []
        self._group_of = np.arange(len(self._speed))
        self._groups: dict[int, BerthGroup] = {}
        self._review_at_row = 0
        self.berth_kinds = list({berth[2:]: index for index, berth in enumerate(briefing.berths)}.values())
        """One berth of each size and terminal."""
        self.ships: RecordArray = np.zeros(64, SHIP)
        self.handling_min: NDArray[np.float32] = np.zeros((64, len(self._speed)), np.float32)
        """Expected handling by row and berth; infinite where the ship does not fit."""
        self.estimate_min: Integers = np.zeros((64, len(self._speed)), np.int64)
        """The same as the ships gave it; `FORBIDDEN` where the ship does not fit."""

    def rows(self, ships: Sequence[Ship]) -> Integers:
        """The row of each ship. Those that are new are taken note of."""
        known = self._row_of
        return np.array([known[ship.id] if ship.id in known else self._add(ship) for ship in ships], np.int64)

    def row(self, ship: Ship) -> int:
        return self._row_of[ship.id] if ship.id in self._row_of else self._add(ship)

    def groups(self, view: View) -> list[BerthGroup]:
        """The berth groups that have had ships, with figures that are renewed every few ships."""
        count = len(self._row_of)
        if count >= self._review_at_row:
            self._review_at_row = (
                count + 1 + min(count, parameters.REMEMBERED_SHIPS_PER_GROUP) // parameters.TRAFFIC_RENEWALS
            )
            for label in np.unique(self._group_of).tolist():
                if group := self._describe(np.flatnonzero(self._group_of == label), view.now_min):
                    self._groups[label] = group
        return list(self._groups.values())

    def _add(self, ship: Ship) -> int:
        row = self._row_of[ship.id] = len(self._row_of)
        if row == len(self.ships):
            self.ships = np.concatenate([self.ships, np.zeros_like(self.ships)])
            self.handling_min = np.concatenate([self.handling_min, np.zeros_like(self.handling_min)])
            self.estimate_min = np.concatenate([self.estimate_min, np.zeros_like(self.estimate_min)])
        self.estimate_min[row] = [minutes or FORBIDDEN for minutes in ship.handling_min]
        estimate = np.array([minutes or math.inf for minutes in ship.handling_min])
        fits = estimate < math.inf
        kind, berth = (ship.ship_class, fits.tobytes()), fits.argmax()
        if kind not in self._handling_times:
            self._group_of[np.isin(self._group_of, self._group_of[fits])] = self._group_of[berth]
            self._groups = {
                label: old for label, old in self._groups.items() if self._group_of[label] == label
            }
            self._review_at_row = 0
        correction, spread = self._handling_times.learn(kind, estimate[berth] * self._speed[berth])
        self.handling_min[row] = estimate * correction
        self._due_min.append(ship.arrival_min)
        describe_ship(self.ships[row], ship, spread)
        return row

    def _describe(self, berths: Integers, now: int) -> BerthGroup | None:
        count = len(self._row_of)
        rows = np.flatnonzero(
            np.isfinite(self.handling_min[:count][-parameters.REMEMBERED_SHIPS :, berths]).any(1)
        )
        rows = rows[-parameters.REMEMBERED_SHIPS_PER_GROUP :] + max(0, count - parameters.REMEMBERED_SHIPS)
        if not len(rows):
            return None
        speed, handling = self._speed[berths], self.handling_min[rows][:, berths].astype(np.float64)
        fits = np.isfinite(handling)
        work = (handling * speed).min(1)
        demand = (work / (fits @ speed)) @ fits
        capacity = speed.sum() / work.mean()
        stay = len(berths) / capacity
        span = max(now + self._lookahead_min - self._due_min[rows[0]], stay)
        load = min(len(rows) / span / capacity, parameters.HIGHEST_BELIEVED_LOAD)
        scarcity = demand * speed.sum() / (demand @ speed)
        ships = self.ships[rows]
        return BerthGroup(
            berths, speed, scarcity, ships, handling, load * capacity, load, stay, ships["weight"].mean()
        )
