"""The berth and start that each ship was last told, and which of these are frozen."""

from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np

from optimizer.api import FORBIDDEN, UNPLANNED, WarmStart
from terminal.model.view import START_CHANGE_MIN, Briefing, Decision, Slot, View
from terminal.policies.rolling import parameters
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.publishing.change_cost import adapted_cost


class Promises:
    """The last slot of every ship that has had one and has not berthed.

    `change_stays` is the cost of a change that keeps the changes of berth just under one per call.
    """

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._slots: dict[int, Slot] = {}
        self._eta_min: dict[int, int] = {}
        self._review_min: int | None = None
        self._planned_min: int | None = 0
        self.frozen: set[int] = set()
        self.change_stays = parameters.CHANGE_STAYS

    def recall(self, told: Iterable[Slot], locked: Collection[int] = ()) -> None:
        """Take note of slots that ships were told by someone else. The `locked` ships are frozen."""
        self._slots.update({slot.ship: slot for slot in told})
        self.frozen |= self._slots.keys() & locked
        self._planned_min = None

    @property
    def are_taken_over(self) -> bool:
        """Whether no plan has been published since `recall`."""
        return self._planned_min is None

    def are_stale(self, view: View) -> bool:
        """Whether the slots are another's, or a freeze would fix an old plan or find a ship without any."""
        if self._planned_min is None:
            return True
        freeze, now = self._briefing.freeze_min, view.now_min
        if not freeze:
            return False
        newest = (
            *view.waiting[-1:],
            *(
                ship
                for ship in view.announced[: parameters.FREEZE_CHECKED_SHIPS]
                if ship.arrival_min <= now + freeze
            ),
        )
        is_old = now - self._planned_min >= self._briefing.replan_every_min
        return is_old or now == self._review_min or any(ship.id not in self._slots for ship in newest)

    def freeze(self, view: View) -> None:
        """Fix the berth of each ship whose start has come within the window, unless an outage takes it."""
        if not self._briefing.freeze_min:
            return
        now = view.now_min
        self.frozen |= {
            ship for ship, slot in self._slots.items() if slot.start_min <= now + self._briefing.freeze_min
        }
        for disruption in view.disruptions:
            if disruption.kind == "outage":
                hit = (self._slots[ship] for ship in self.frozen)
                self.frozen -= {
                    slot.ship
                    for slot in hit
                    if slot.berth in disruption.berths
                    and disruption.start_min < max(slot.end_min, now + slot.end_min - slot.start_min)
                    and slot.start_min < disruption.end_min
                }

    def commitments_for(self, horizon: Horizon) -> Commitments:
        """The commitments for a horizon. It also forbids the horizon's frozen ships all other berths."""
        slots = [self._slots.get(ship.id) for ship in horizon.ships]
        last = WarmStart(
            np.array([slot.berth if slot else UNPLANNED for slot in slots], np.int64),
            np.array([slot.start_min if slot else 0 for slot in slots], np.int64),
        )
        moved = (last.berth[:, None] != np.arange(len(horizon.opens))) & (last.berth[:, None] != UNPLANNED)
        slip = [ship.arrival_min - self._eta_min.get(ship.id, ship.arrival_min) for ship in horizon.ships]
        change, nobody = float(self._briefing.change_cost_min), np.zeros(len(slots), bool)
        commitments = Commitments(
            last, change, moved, horizon.latest_ends(), {}, nobody, np.array(slip, np.int64)
        )
        frozen = [
            (max(slot.start_min, horizon.ships[index].arrival_min), index, slot.berth)
            for index, slot in enumerate(slots if self.frozen else ())
            if slot and slot.ship in self.frozen
        ]
        free, calendar = horizon.opens.tolist(), horizon.calendar
        queued = Counter(berth for _, _, berth in frozen)
        for ready, index, berth in sorted(frozen):
            minutes = horizon.handling.item(index, berth)
            horizon.handling[index] = FORBIDDEN
            horizon.handling[index, berth] = minutes
            is_late = ready > last.start[index] + START_CHANGE_MIN
            if is_late and queued[berth] <= 1 + parameters.MOST_OVERTAKING_FROZEN:
                continue  # a late ship keeps its berth, but has missed its turn
            start = calendar.next_berthing(berth, max(ready, free[berth]))
            free[berth] = calendar.departure(berth, start, minutes)
            commitments.latest[index], commitments.frozen[index] = free[berth], True
            commitments.due.setdefault(berth, (index, start))
        return commitments

    def publish(self, horizon: Horizon, starts: Starts, plan: list[Slot], review_at: int | None) -> Decision:
        """Take note of a plan, and make it the decision of this epoch."""
        self._planned_min = horizon.view.now_min
        moved = sum([self._slots.get(slot.ship, slot).berth != slot.berth for slot in plan])
        within = parameters.CHANGE_STAYS_RANGE
        self.change_stays = adapted_cost(self.change_stays, moved, len(starts), within, digits=6)
        self._slots.update({slot.ship: slot for slot in plan})
        self._eta_min.update({ship.id: ship.arrival_min for ship in horizon.ships})
        pairs = [(horizon.ships[index].id, berth) for berth, index in starts.items()]
        for ship, _ in pairs:
            del self._slots[ship], self._eta_min[ship]
            self.frozen.discard(ship)
        self._review_min = review_at
        turnaround = sum(
            ship.weight * (slot.end_min - ship.arrival_min)
            for ship, slot in zip(horizon.ships, plan, strict=True)
        )
        return Decision(pairs, plan, turnaround / 60, review_at)
