"""The place and start that each ship on a quay was last told, and which of these are frozen."""

import math

from terminal.model.view import Briefing, Ship, Slot
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon, Starts
from terminal.policies.rolling.quays.timetable import Timetable


class QuayPromises:
    """The last slot of every ship that has had one and has not berthed."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self.told: dict[int, Slot] = {}
        self._frozen: set[int] = set()

    def is_frozen(self, ship: Ship, now: int) -> bool:
        """Whether a ship's start has ever come within the freeze window."""
        told = self.told.get(ship.id)
        if told and self._briefing.freeze_min and told.start_min <= now + self._briefing.freeze_min:
            self._frozen.add(ship.id)
        return ship.id in self._frozen

    def frozen_slots(self, horizon: QuayHorizon) -> dict[int, Slot]:
        """The frozen ships at their places, in order, as soon as they can be. An outage frees a ship."""
        now, timetable = horizon.view.now_min, horizon.timetable()
        slots: dict[int, Slot] = {}
        ships = [ship for ship in horizon.ships if self.is_frozen(ship, now)]
        for ship in sorted(ships, key=lambda ship: max(self.told[ship.id].start_min, ship.arrival_min)):
            slot = timetable.earliest(ship, self.told[ship.id], now)
            if self._meets_outage(horizon, timetable, ship, slot):
                self._frozen.remove(ship.id)
            else:
                timetable.add(ship, slots.setdefault(ship.id, slot))
        return slots

    def publish(self, horizon: QuayHorizon, starts: Starts, plan: list[Slot], resume_min: int) -> list[Slot]:
        """Give every ship its slot, in the plan's order. Only `starts` begin before `resume_min`.

        A ship keeps the place that it was told unless the plan's gets it away much sooner, and it keeps its
        start where moving that forward would save less than a change costs.
        """
        now, timetable = horizon.view.now_min, horizon.timetable()
        slots: dict[int, Slot] = {}
        ships, started = {ship.id: ship for ship in horizon.ships}, {slot.ship for slot in starts}
        for wanted in (*starts, *horizon.frozen.values(), *plan):
            if wanted.ship not in slots:
                ship = ships[wanted.ship]
                slot = timetable.earliest(ship, wanted, now if ship.id in started else resume_min)
                if ship.id in started:
                    slot = slot._replace(start_min=now, end_min=now + slot.end_min - slot.start_min)
                elif ship.id in self.told:
                    slot = self._steadied(horizon, timetable, ship, slot, resume_min)
                timetable.add(ship, slots.setdefault(ship.id, slot))
        self.told |= slots
        for ship_id in started:
            del self.told[ship_id]
        self._frozen -= started
        return list(slots.values())

    def _steadied(
        self, horizon: QuayHorizon, timetable: Timetable, ship: Ship, slot: Slot, resume_min: int
    ) -> Slot:
        told, stay = self.told[ship.id], horizon.group.stay_min
        change_min = self._briefing.change_cost_min / ship.weight
        if slot.is_elsewhere(told):
            distance = 1 - math.exp(-max(0, slot.start_min - horizon.view.now_min) / stay)
            inertia = (parameters.INERTIA_STAYS + parameters.DISTANT_INERTIA_STAYS * distance) * stay
            cranes = slot.cranes if slot.berth == told.berth else told.cranes
            kept = timetable.earliest(ship, told._replace(cranes=cranes), resume_min)
            if kept.end_min - slot.end_min < inertia + change_min:
                slot = kept
        if 0 < told.start_min - slot.start_min < change_min:
            later = timetable.earliest(ship, slot, told.start_min)
            slot = later if later.start_min == told.start_min else slot
        return slot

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
