"""The place and start that each ship on a quay was last told, and which of these are frozen."""

from collections.abc import Collection, Iterable, Mapping

from terminal.model.view import Briefing, Ship, Slot
from terminal.policies.rolling.quays.horizon import QuayHorizon, Starts
from terminal.policies.rolling.quays.steadying import steady_plan
from terminal.policies.rolling.quays.timetable import Timetable
from terminal.policies.rolling.quays.traffic import QuayTraffic


class QuayPromises:
    """The last slot of every ship that has had one and has not berthed."""

    def __init__(self, briefing: Briefing, traffic: QuayTraffic) -> None:
        self._briefing, self._traffic = briefing, traffic
        self._eta_then_min: dict[int, int] = {}
        self._locked: set[int] = set()
        self.told: dict[int, Slot] = {}
        self._frozen: set[int] = set()

    def recall(self, told: Iterable[Slot], locked: Collection[int] = ()) -> None:
        """Take these slots as told. The `locked` ships are frozen, and never start before their slots do."""
        self.told |= {slot.ship: slot for slot in told}
        self._locked |= self.told.keys() & locked
        self._frozen |= self._locked

    @property
    def can_freeze(self) -> bool:
        return bool(self._briefing.freeze_min or self._frozen)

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
        ships.sort(key=lambda ship: max(self.told[ship.id].start_min, ship.arrival_min))
        for ship in sorted(ships, key=lambda ship: ship.id not in self._locked):
            told, locked = self.told[ship.id], ship.id in self._locked
            slot = timetable.earliest(ship, told, max(now, told.start_min) if locked else now)
            if not locked and self._meets_outage(horizon, timetable, ship, slot):
                self._frozen.remove(ship.id)
            else:
                timetable.add(ship, slots.setdefault(ship.id, slot))
        return slots

    def publish(self, horizon: QuayHorizon, starts: Starts, proposed: Mapping[int, Slot]) -> list[Slot]:
        """Give every ship its slot, timed by the port's own rules. Only `starts` begin now.

        `proposed` is the swarm's plan. Ships that have been told a slot keep near to that instead.
        """
        now, timetable = horizon.view.now_min, horizon.timetable()
        ships, slots = {ship.id: ship for ship in horizon.ships}, {}

        def give(slot: Slot) -> None:
            slots[slot.ship] = slot
            timetable.add(ships[slot.ship], slot)

        for wanted in starts:
            slot = timetable.earliest(ships[wanted.ship], wanted, now)
            give(slot._replace(start_min=now, end_min=now + slot.end_min - slot.start_min))
        for wanted in horizon.frozen.values():
            if wanted.ship not in slots:
                give(timetable.earliest(ships[wanted.ship], wanted, max(now + 1, wanted.start_min)))
        if free := [ship for ship in horizon.ships if ship.id not in slots]:
            slips = {
                ship.id: ship.arrival_min - self._eta_then_min.get(ship.id, ship.arrival_min) for ship in free
            }
            plan = steady_plan(horizon, self._traffic, free, timetable.stays, proposed, slips)
            exact = not horizon.view.disruptions and not self._briefing.channel
            for wanted in plan:
                if exact:
                    slots[wanted.ship] = wanted
                else:
                    give(timetable.earliest(ships[wanted.ship], wanted, wanted.start_min))
        self.told |= slots
        self._eta_then_min |= {ship.id: ship.arrival_min for ship in horizon.ships}
        for slot in starts:
            del self.told[slot.ship], self._eta_then_min[slot.ship]
            self._frozen.discard(slot.ship)
            self._locked.discard(slot.ship)
        return list(slots.values())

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
