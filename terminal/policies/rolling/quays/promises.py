"""The place and start that each ship on a quay was last told, and which of these are frozen."""

from collections.abc import Collection, Iterable, Mapping

from terminal.model.view import PLACE_CHANGE_M, START_CHANGE_MIN, Briefing, Ship, Slot
from terminal.policies.rolling.publishing.change_cost import adapted_cost
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon, Starts
from terminal.policies.rolling.quays.steadying import Wish, steady_plan
from terminal.policies.rolling.quays.timetable import Timetable
from terminal.policies.rolling.quays.traffic import QuayTraffic

_LEEWAY_M = PLACE_CHANGE_M - 1
"""How far a frozen ship may be from where it was frozen, and from where it was last told."""


class QuayPromises:
    """The last slot of every ship that has had one and has not berthed."""

    def __init__(self, briefing: Briefing, traffic: QuayTraffic) -> None:
        self._briefing, self._traffic = briefing, traffic
        self.told: dict[int, Slot] = {}
        self._eta_then_min: dict[int, int] = {}
        self._frozen_at_m: dict[int, float] = {}
        self._locked: set[int] = set()
        self._move_stays = parameters.MOVE_STAYS

    def recall(self, told: Iterable[Slot], locked: Collection[int] = ()) -> None:
        """Take these slots as told. `locked` ships keep theirs, or start there as soon after as they can."""
        self.told |= {slot.ship: slot for slot in told}
        self._locked |= self.told.keys() & locked

    @property
    def told_place_stays(self) -> float:
        """What it is worth to a decision that a ship starts at the place that it was told."""
        return min(parameters.TOLD_PLACE_STAYS, parameters.TOLD_PLACE_SHARE * self._move_stays)

    def is_frozen(self, ship: Ship, now: int) -> bool:
        """Whether a ship is locked, or its start has ever come within the freeze window."""
        told = self.told.get(ship.id)
        if told and self._briefing.freeze_min and told.start_min <= now + self._briefing.freeze_min:
            self._frozen_at_m.setdefault(ship.id, told.from_m or 0)
        return ship.id in self._frozen_at_m or ship.id in self._locked

    def frozen_slots(self, horizon: QuayHorizon) -> dict[int, Slot]:
        """The slots of the locked and the frozen ships. An outage frees a ship that is not locked."""
        if not self._briefing.freeze_min and not self._locked:
            return {}
        now, timetable = horizon.view.now_min, horizon.timetable()
        slots: dict[int, Slot] = {}
        ships = [ship for ship in horizon.ships if self.is_frozen(ship, now)]
        ships.sort(key=lambda ship: max(self.told[ship.id].start_min, ship.arrival_min))
        for ship in sorted(ships, key=lambda ship: ship.id not in self._locked):
            told, locked = self.told[ship.id], ship.id in self._locked
            slot = timetable.earliest(ship, told, max(now, told.start_min) if locked else now)
            if not locked and self._meets_outage(horizon, timetable, ship, slot):
                del self._frozen_at_m[ship.id]
            else:
                timetable.add(ship, slots.setdefault(ship.id, slot))
        return slots if slots.keys() <= self._locked else self._reordered(horizon, slots)

    def publish(self, horizon: QuayHorizon, starts: Starts, proposed: Mapping[int, Slot]) -> list[Slot]:
        """Give every ship its slot, timed by the port's own rules. Only `starts` begin now.

        `proposed` is the swarm's plan. Ships that have been told a slot keep near to that instead.
        """
        now, timetable = horizon.view.now_min, horizon.timetable()
        ships = {ship.id: ship for ship in horizon.ships}
        slots: dict[int, Slot] = {}
        for wanted in (*starts, *horizon.frozen.values()):
            ship = ships[wanted.ship]
            if wanted in starts:
                slot = timetable.earliest(ship, wanted, now)
                slot = slot._replace(start_min=now, end_min=now + slot.end_min - slot.start_min)
            else:
                slot = timetable.earliest(ship, wanted, max(now + 1, wanted.start_min))
            if ship.id not in slots:
                timetable.add(ship, slots.setdefault(ship.id, slot))
        free = [ship for ship in horizon.ships if ship.id not in slots]
        wishes = [self._wish(ship, proposed.get(ship.id), now) for ship in free]
        plan = steady_plan(horizon, self._traffic, wishes, timetable, now + 1, self._move_stays)
        slots |= {slot.ship: slot for slot in plan}
        moved = sum(slot.is_elsewhere(self.told.get(slot.ship, slot)) for slot in slots.values())
        within = parameters.MOVE_STAYS_RANGE
        self._move_stays = adapted_cost(self._move_stays, moved, len(starts), within, digits=4)
        self.told |= slots
        self._eta_then_min |= {ship.id: ship.arrival_min for ship in horizon.ships}
        for slot in starts:
            del self.told[slot.ship], self._eta_then_min[slot.ship]
            self._frozen_at_m.pop(slot.ship, None)
            self._locked.discard(slot.ship)
        return list(slots.values())

    def _wish(self, ship: Ship, proposed: Slot | None, now: int) -> Wish:
        """A slot that may freeze before the next plan will be binding, so it is the best, not the last."""
        told, briefing = self.told.get(ship.id), self._briefing
        freezes_by = now + briefing.freeze_min + briefing.replan_every_min if briefing.freeze_min else -1
        if not told or (proposed and min(told.start_min, proposed.start_min) <= freezes_by):
            return Wish(ship, proposed)
        return Wish(ship, told, True, ship.arrival_min - self._eta_then_min.get(ship.id, ship.arrival_min))

    def _reordered(self, horizon: QuayHorizon, in_order: dict[int, Slot]) -> dict[int, Slot]:
        """Frozen ships may pass one that is late, and shift by less than a change of berth to make room."""
        timetable, wishes = horizon.timetable(), []
        for ship in horizon.ships:
            if ship.id in self._locked:
                timetable.add(ship, in_order[ship.id])
            elif slot := in_order.get(ship.id):
                told, metres = self.told[ship.id], (self._frozen_at_m[ship.id], slot.from_m or 0)
                late = ship.arrival_min + self._briefing.approach_min > told.start_min + START_CHANGE_MIN
                sails_by = slot.end_min + max(0, told.start_min - slot.start_min) + START_CHANGE_MIN
                within = max(metres) - _LEEWAY_M, min(metres) + _LEEWAY_M
                wishes.append(Wish(ship, slot, within_m=within, sails_by_min=None if late else sails_by))
            else:
                wishes.append(Wish(ship, self.told.get(ship.id)))
        plan = steady_plan(horizon, self._traffic, wishes, timetable, horizon.view.now_min, self._move_stays)
        locked = {ship: slot for ship, slot in in_order.items() if ship in self._locked}
        return locked | {slot.ship: slot for slot in plan if slot.ship in in_order}

    def _meets_outage(self, horizon: QuayHorizon, timetable: Timetable, ship: Ship, slot: Slot) -> bool:
        told, (low, high) = self.told[ship.id], timetable.stretch_cm(slot.berth, slot.from_m, ship.length_m)
        return any(
            own.kind == "outage"
            and slot.berth in own.berths
            and own.stretch_cm[0] < high
            and low < own.stretch_cm[1]
            and own.start_min < slot.end_min
            and told.start_min < own.end_min
            for own in horizon.view.disruptions
        )
