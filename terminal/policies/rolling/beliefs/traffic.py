"""What the policy has learnt from the ships that it has heard of so far."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from terminal.model.view import Briefing, Ship, View
from terminal.policies.rolling.futures.rollout import SHIP

_REMEMBERED_SHIPS = 400  # per sector
_LONGEST_MEMORY = 4000  # on the whole quay
# A class's own mean is trusted like this many ships' worth of no information.
_DOUBT_SHIPS = 5
# The first few ships can suggest any rate at all.
_HIGHEST_LOAD = 1.2


class Sector(NamedTuple):
    """Berths that share no ship with the others, and their recent traffic. Columns follow `berths`.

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


class Experience:
    """A row for every ship heard of, with its expected handling, and the sectors that these ships form."""

    def __init__(self, briefing: Briefing) -> None:
        self._lookahead_min = briefing.lookahead_min
        self._speed = np.array([berth.speed for berth in briefing.berths])
        self._noise = math.log1p(briefing.handling_cv**2)
        self._row_of: dict[int, int] = {}
        self._due_min: list[int] = []
        self._classes: dict[tuple[str, bytes], tuple[int, float, float]] = {}
        self._sector_of = np.arange(len(self._speed))
        self._sectors: dict[int, Sector] = {}
        self._review_at_row = 0
        self.berth_kinds = list({berth[2:]: index for index, berth in enumerate(briefing.berths)}.values())
        """One berth of each size and terminal."""
        self.ships: RecordArray = np.zeros(64, SHIP)
        self.handling_min: NDArray[np.float32] = np.zeros((64, len(self._speed)), np.float32)
        """Expected handling by row and berth; infinite where the ship does not fit."""

    def rows(self, ships: Sequence[Ship]) -> Integers:
        """The row of each ship. Those that are new are taken note of."""
        return np.array([self.row(ship) for ship in ships], np.int64)

    def row(self, ship: Ship) -> int:
        return self._row_of[ship.id] if ship.id in self._row_of else self._add(ship)

    def sectors(self, view: View) -> list[Sector]:
        """The sectors that have had ships, with figures that are renewed every few ships."""
        count = len(self._row_of)
        if count >= self._review_at_row:
            self._review_at_row = count + 1 + min(count, _REMEMBERED_SHIPS) // 16
            for label in np.unique(self._sector_of).tolist():
                if sector := self._describe(np.flatnonzero(self._sector_of == label), view.now_min):
                    self._sectors[label] = sector
        return list(self._sectors.values())

    def _add(self, ship: Ship) -> int:
        row = self._row_of[ship.id] = len(self._row_of)
        if row == len(self.ships):
            self.ships = np.concatenate([self.ships, np.zeros_like(self.ships)])
            self.handling_min = np.concatenate([self.handling_min, np.zeros_like(self.handling_min)])
        estimate = np.array([minutes or math.inf for minutes in ship.handling_min])
        fits = estimate < math.inf
        kind, berth = (ship.ship_class, fits.tobytes()), fits.argmax()
        if kind not in self._classes:
            self._sector_of[np.isin(self._sector_of, self._sector_of[fits])] = self._sector_of[berth]
            self._sectors = {
                label: old for label, old in self._sectors.items() if self._sector_of[label] == label
            }
            self._review_at_row = 0
        correction, spread = self._learn(kind, math.log(estimate[berth] * self._speed[berth]))
        self.handling_min[row] = estimate * correction
        self._due_min.append(ship.arrival_min)
        record = self.ships[row]
        record["weight"], record["spread"], record["promised_berth"] = ship.weight, spread, -1
        record["wait_limit"] = math.inf if ship.wait_limit_min is None else ship.wait_limit_min
        latest = ship.latest_departure_min
        record["stay_limit"] = math.inf if latest is None else latest - ship.arrival_min
        return row

    def _learn(self, kind: tuple[str, bytes], log_work: float) -> tuple[float, float]:
        """The factor from an estimate to the expected truth, and the truth's remaining log-deviation.

        An estimate far from the mean of its kind is partly error: the more so, the less the kind varies
        beyond the stated error of estimates.
        """
        count, mean, squares = self._classes.get(kind, (0, 0.0, 0.0))
        step = log_work - mean
        count, mean = count + 1, mean + step / (count + 1)
        squares += step * (log_work - mean)
        self._classes[kind] = count, mean, squares
        if not self._noise:
            return 1.0, 0.0
        error_share = self._noise / max(self._noise, squares / count) * (count - 1) / (count + _DOUBT_SHIPS)
        variance = self._noise * (1 - error_share)
        return math.exp(error_share * (mean - log_work) + (self._noise + variance) / 2), math.sqrt(variance)

    def _describe(self, berths: Integers, now: int) -> Sector | None:
        count = len(self._row_of)
        rows = np.flatnonzero(np.isfinite(self.handling_min[:count][-_LONGEST_MEMORY:, berths]).any(1))
        rows = rows[-_REMEMBERED_SHIPS:] + max(0, count - _LONGEST_MEMORY)
        if not len(rows):
            return None
        speed, handling = self._speed[berths], self.handling_min[rows][:, berths].astype(np.float64)
        fits = np.isfinite(handling)
        work = (handling * speed).min(1)
        demand = (work / (fits @ speed)) @ fits
        capacity = speed.sum() / work.mean()
        stay = len(berths) / capacity
        span = max(now + self._lookahead_min - self._due_min[rows[0]], stay)
        load = min(len(rows) / span / capacity, _HIGHEST_LOAD)
        scarcity = demand * speed.sum() / (demand @ speed)
        ships = self.ships[rows]
        return Sector(
            berths, speed, scarcity, ships, handling, load * capacity, load, stay, ships["weight"].mean()
        )
