"""A feasible plan, changed where that gains more than the change costs. Nothing here is random."""

import math
from collections.abc import Mapping

import numpy as np

from optimizer.kernels.arrays import Integers, RecordArray
from terminal.model.quays import centimetres
from terminal.model.view import Ship, Slot
from terminal.policies.paper import parameters
from terminal.policies.paper.bookings import Bookings
from terminal.policies.paper.moves import cost_of, improve
from terminal.policies.paper.windows import passage_windows
from terminal.policies.rolling.parameters import HANDLING_SHARE
from terminal.policies.rolling.quays.horizon import last_start_min
from terminal.policies.rolling.quays.parameters import LIMIT_WEIGHTS
from terminal.policies.rolling.quays.placing import STAY
from terminal.policies.rolling.quays.repair import REQUEST, Repair
from terminal.policies.rolling.quays.traffic import OPTION, cranes_by_place, modes_of

Slots = dict[int, Slot]


class Steadying:
    """Moves the ships that are not booked, in plans that end by about `last_min`."""

    def __init__(self, booked: Bookings, last_min: int) -> None:
        self._booked, self._ships, briefing = booked, booked.unbooked(), booked.briefing
        self._until = last_min + parameters.TIDE_REACH_MIN
        self._changeover = float(briefing.changeover_min)
        self._cranes = cranes_by_place(briefing)
        self._fixed = [
            (place, min(low, high - 1), high, start, end, cranes)
            for place, low, high, start, end, cranes, *_ in booked.timetable.stays
        ]
        self._requests = np.zeros(len(self._ships), REQUEST)
        self._least = np.zeros(len(self._ships))
        """What each ship would cost in an empty port."""
        self._usable = np.zeros((len(self._ships), len(self._cranes)), bool)
        self._options: list[tuple[int, ...]] = []
        for index, ship in enumerate(self._ships):
            self._describe(index, ship)
        self._tables = np.array(self._options, OPTION), self._windows()

    def cost(self, plan: Slots, told: Mapping[int, Slot]) -> float:
        """What a plan costs, with its changes."""
        pairs = zip(self._told(told), self._stays(plan), strict=False)
        changes = sum(plan[ship] != slot for ship, slot in told.items())
        share = min(
            parameters.NEWS_FACTOR * (1 + changes / parameters.DOUBLING_CHANGES), parameters.MOST_FACTOR
        )
        return sum(cost_of(own, stay, share) for own, stay in pairs)

    def improved(
        self,
        plan: Slots,
        told: Mapping[int, Slot],
        share: float = 1.0,
        *,
        may_wait_longer: bool = False,
        not_before: Mapping[int, int] | None = None,
    ) -> Slots:
        """The plan after every move that pays, at a `share` of the cost of changing what was `told`.

        With `not_before`, only those ships move, one at a time, and to no earlier start than it gives.
        """
        requests, stays, count = self._told(told), self._stays(plan), len(self._ships)
        may_move = np.array([not_before is None or ship.id in not_before for ship in self._ships], bool)
        if not_before is not None:
            requests["ready"] = np.maximum(
                requests["ready"], [not_before.get(own.id, 0) for own in self._ships]
            )
        sizes = np.array((0, *(parameters.GROUP_SIZES if not_before is None else ())), np.int64)
        due, ends = may_move.copy(), stays["end"][:count]
        while due.any():
            for index in np.flatnonzero(due).tolist():
                due[index] = False
                if span := self._improve(index, requests, stays, sizes, share, may_wait_longer):
                    due |= may_move & (requests["ready"] <= span[1]) & (ends >= span[0])
        berths = len(self._booked.briefing.berths)
        return {
            ship.id: Slot(
                ship.id, place, int(start), int(end), None if place < berths else low / 100, int(cranes)
            )
            for ship, (place, low, _, start, end, cranes) in zip(self._ships, stays.tolist(), strict=False)
        }

    def _improve(
        self,
        index: int,
        requests: RecordArray,
        stays: RecordArray,
        sizes: Integers,
        share: float,
        waits: bool,
    ) -> tuple[float, float] | None:
        """Make the moves for one ship that pay. Returns the span of time in which stays have changed."""
        if cost_of(requests[index], stays[index], share) <= self._least[index] + 1e-6:
            return None
        start, end, ready = stays["start"], stays["end"], requests["ready"]
        own, count = stays[: len(requests)], len(requests)
        near = (own["end"] + self._changeover > ready[index]) & (own["start"] < end[index])
        near &= self._usable[index, own["place"]]
        near[index] = False
        others = np.flatnonzero(near)
        others = others[start[others].argsort(kind="stable")[-parameters.NEIGHBOURS :]]
        ships = np.concatenate([[index], others[own["place"][others].argsort(kind="stable")]])
        until = min(end[ships].max() + parameters.REACH_MIN, self._until)
        around = (end + self._changeover > ready[ships].min()) & (start - self._changeover < until)
        around[ships] = False
        local, count = stays[np.concatenate([ships, np.flatnonzero(around)])], len(ships)
        state = Repair(
            requests[ships],
            *self._tables,
            self._cranes,
            self._changeover,
            stays=local,
            costs=np.empty(count),
            saved=local.copy(),
            saved_costs=np.empty(count),
            beside=local.copy(),
            ruined=np.empty(count, np.int64),
            keys=self._least[ships],
        )
        if not improve(state, sizes, share, float(until), waits):
            return None
        moved = np.flatnonzero(local[:count] != stays[ships])
        both = np.concatenate([local[moved], stays[ships[moved]]])
        stays[ships] = local[:count]
        return both["start"].min() - self._changeover, both["end"].max() + self._changeover

    def _stays(self, plan: Slots) -> RecordArray:
        rows = []
        for ship in self._ships:
            _, place, start, end, from_m, cranes = plan[ship.id]
            stretch = self._booked.timetable.stretch_cm(place, from_m, ship.length_m)
            rows.append((place, *stretch, start, end, cranes))
        return np.array(rows + self._fixed, STAY)

    def _told(self, told: Mapping[int, Slot]) -> RecordArray:
        requests, briefing = self._requests.copy(), self._booked.briefing
        slots = [told.get(ship.id) or Slot(ship.id, -1, 0, 0) for ship in self._ships]
        requests["place"], requests["start"] = [own.berth for own in slots], [own.start_min for own in slots]
        requests["low"] = [centimetres(own.from_m or 0) for own in slots]
        requests["cranes"], requests["new"] = [own.cranes for own in slots], requests["place"] < 0
        waits = requests["start"] - [ship.arrival_min + briefing.approach_min for ship in self._ships]
        waits = waits.clip(0, parameters.MOST_TOLD_WAIT_MIN) * (requests["new"] == 0)
        requests["touch_cost"] += parameters.TOLD_WAIT_SHARE * requests["weight"] * waits
        if briefing.freeze_min:
            frozen = requests["start"] <= self._booked.view.now_min + briefing.freeze_min
            for cost in "touch_cost", "shift_cost", "move_cost":
                requests[cost][frozen & (requests["new"] == 0)] *= parameters.FROZEN_FACTOR
        return requests

    def _describe(self, index: int, ship: Ship) -> None:
        briefing, own = self._booked.briefing, self._requests[index]
        modes = sorted(modes_of(ship), key=lambda mode: mode.handling_min)
        own["first"] = len(self._options)
        for place, cranes, minutes in modes:
            metre = None if place < len(briefing.berths) else 0
            size, self._usable[index, place] = (
                self._booked.timetable.stretch_cm(place, metre, ship.length_m)[1],
                True,
            )
            for low, high in self._booked.lower_ends_cm(ship, place):
                self._options.append((place, cranes, minutes, size, low, high + size))
        own["stop"], own["correction"], own["weight"] = len(self._options), 1.0, ship.weight
        own["lowest"], own["highest"] = -math.inf, math.inf
        soonest, quickest = ship.arrival_min + briefing.approach_min, modes[0].handling_min
        own["ready"] = max(soonest, self._booked.view.now_min)
        last, weights = soonest + parameters.PATIENCE_MIN, parameters.LATE_WEIGHTS
        if soonest <= (limit := last_start_min(ship, quickest)) < 2**60:
            last, weights = limit, LIMIT_WEIGHTS
        own["due"], own["late_cost"] = last + quickest, weights * ship.weight
        unit = ship.weight * min(1.0, quickest / parameters.FULL_COST_STAY_MIN)
        own["touch_cost"] = unit * parameters.TOUCH_MIN
        own["shift_cost"] = unit * parameters.SHIFT_MIN + briefing.change_cost_min
        own["move_cost"] = unit * parameters.MOVE_MIN + briefing.change_cost_min
        self._least[index] = ship.weight * HANDLING_SHARE * quickest

    def _windows(self) -> RecordArray:
        """The rows of the windows to berth in and to sail in, to which the requests are pointed."""
        briefing, tables, rows = self._booked.briefing, [np.array([(-math.inf, math.inf)])], 1
        since, known = self._booked.view.now_min - briefing.approach_min, {}
        for own, ship in zip(self._requests, self._ships, strict=True):
            if self._booked.timing.is_tidal(ship):
                if ship.draft_m not in known:
                    table = passage_windows(briefing, ship.draft_m, since, self._until)
                    known[ship.draft_m], rows = (rows, table), rows + 2 * len(table)
                    tables += table, table + briefing.approach_min
                first, table = known[ship.draft_m]
                own["sailing"] = first + table[:, 1].searchsorted(own["ready"] - briefing.approach_min)
                own["berthing"] = own["sailing"] + len(table)
        return np.concatenate(tables)
