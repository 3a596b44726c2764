"""A state at a moment, in the terms of the model: a briefing, a view, and what the ships were told."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property

from berthwise.live.port import Port
from berthwise.live.ships import MINUTE, ships_of, taking
from berthwise.live.state import State
from scenarios.traffic.fitting_in import lack_of_water
from terminal.model.disruptions import Disruption
from terminal.model.rules import Timing
from terminal.model.view import BerthState, Changeover, Mode, Mooring, QuayState, Ship, Slot, View
from terminal.simulation.moorings import OVERRUN_SHARE


class Situation:
    """A ship's id is its index in `calls`, which holds the open calls in order of arrival.

    Attributes:
        timing: The port's rules of time, without the closures: no ship is to lie in one.
        alongside: The slots of the ships that lie at a known place.
        told: What the ships that have not berthed were told, feasible or not. Ends follow from the rules.
        locked: Those of them whose slots are binding.
        misfits: Why a ship cannot be planned, by its id. Such ships are not in the view.
    """

    def __init__(self, port: Port, state: State, now: datetime) -> None:
        self.port, self.state, self.now = port, state, now.replace(second=0, microsecond=0)
        self._origin, self.briefing, warnings = port.briefing(self.now)
        self.warnings, self.now_min = list(warnings), self.minute(self.now)
        self.timing = Timing(self.briefing)
        self.place_ids = {place.name: number for number, place in enumerate(self.briefing.places)}
        self.calls = sorted(
            (own for own in state.calls if own.is_open), key=lambda own: (own.arrival, own.call)
        )
        self.ids = {call.call: number for number, call in enumerate(self.calls)}
        self.ships = ships_of(self.calls, port.scenario, self.briefing, self._origin)
        self.closures = tuple(
            Disruption("outage", start, end, (place,), min(start, 0), 1.0, *stretch)
            for own in state.closures
            for start, end in [(self.minute(own.start), self.minute(own.end))]
            if end > self.now_min and (place := self.place_ids.get(own.berth)) is not None
            for stretch in [(own.from_m, own.to_m) if self.is_quay(place) else ()]
        )
        self.alongside: dict[int, Slot] = {}
        self.told: dict[int, Slot] = {}
        self.misfits: dict[int, str] = {}
        for number, call in enumerate(self.calls):
            slot = self._stay(number, call.cranes or self._cranes_needed(number))
            if not call.berthed:
                self.told |= {number: slot} if slot else {}
                self.misfits |= {number: why} if (why := self._misfit(self.ships[number])) else {}
            elif slot:
                self.alongside[number] = slot
            else:
                self.misfits[number] = (
                    "it is alongside, but not at a known place, so others may be planned there"
                )
        self.locked = {number for number in self.told if self.calls[number].locked}
        self._share_cranes()
        for number, slot in self.alongside.items():
            minutes = self._work_ends_min(slot) - slot.start_min
            self.ships[number] = taking(self.ships[number], slot.berth, slot.cranes, minutes)

    def minute(self, time: datetime) -> int:
        return (time - self._origin) // MINUTE

    def time(self, minute: int) -> datetime:
        return self._origin + int(minute) * MINUTE

    def is_quay(self, place: int) -> bool:
        return place >= len(self.briefing.berths)

    def slot(
        self, number: int, berth: str | None, from_m: float | None, start: datetime | None, cranes: int | None
    ) -> Slot | None:
        """A stay at a place from a time, with the most cranes unless given. None if that says too little."""
        ship, place = self.ships[number], self.place_ids.get(berth or "")
        if place is None or start is None:
            return None
        if not self.is_quay(place):
            from_m, cranes = None, 0
        elif from_m is None or ship.length_m is None:
            return None
        elif choices := [mode.cranes for mode in ship.modes if mode.quay == place]:
            cranes = min(choices, key=lambda choice: abs(choice - (cranes or choices[-1])))
        minutes = ship.minutes_at(place, cranes or 0) or max(1, round(60 * self.calls[number].handling_hours))
        begin = self.minute(start)
        return Slot(
            number,
            place,
            begin,
            self.timing.expected_sailing(ship, place, begin, minutes),
            from_m,
            cranes or 0,
        )

    def told_state(self, slots: Iterable[Slot]) -> State:
        """The state in which ships have been told these slots. The others stay as they are."""
        calls = {call.call: call for call in self.state.calls}
        for slot in slots:
            call = self.calls[slot.ship]
            calls[call.call] = call.changed(
                berth=self.briefing.places[slot.berth].name,
                from_m=slot.from_m,
                cranes=slot.cranes or None,
                start=self.time(slot.start_min),
                end=self.time(slot.end_min),
            )
        return State(calls=tuple(calls.values()), closures=self.state.closures)

    @cached_property
    def view(self) -> View:
        """The port as a policy sees it, with every ship of the line-up announced."""
        now, timing = self.now_min, Timing(self.briefing, self.closures)
        due = [ship for ship in self.ships if ship.id not in self.alongside and ship.id not in self.misfits]
        here = [ship for ship in due if ship.arrival_min <= now]
        held = {ship.id for ship in here if self.timing.expected_berthing(ship, -1, now) > now}
        berths = tuple(self._berth_state(berth, timing) for berth in range(len(self.briefing.berths)))
        return View(
            now,
            tuple(ship for ship in here if ship.id not in held),
            tuple(ship for ship in due if ship.arrival_min > now),
            berths,
            self.closures,
            tuple(map(self._quay_state, range(len(berths), len(self.briefing.places)))),
            tuple(ship for ship in here if ship.id in held),
        )

    @cached_property
    def changeovers(self) -> list[tuple[int, Changeover]]:
        """The places that ships have only just left."""
        left = []
        for call in self.state.calls:
            place = self.place_ids.get(call.berth or "")
            if call.sailed and call.end and place is not None:
                until = min(self.minute(call.end), self.now_min) + self.briefing.changeover_min
                from_m = call.from_m or 0
                if until > self.now_min and (call.from_m is not None or not self.is_quay(place)):
                    left.append((place, Changeover(from_m, from_m + (call.length_m or 0), until)))
        return left

    def _stay(self, number: int, cranes: int | None) -> Slot | None:
        """Where and when a ship lies or was told to, with so many cranes."""
        call = self.calls[number]
        slot = self.slot(number, call.berth, call.from_m, call.start, cranes)
        if slot is None or not call.berthed:
            return slot
        cranes = (call.cranes or slot.cranes) if self.is_quay(slot.berth) else 0
        sails = self.timing.expected_sailing(self.ships[number], slot.berth, self._work_ends_min(slot), 0)
        return slot._replace(start_min=min(slot.start_min, self.now_min), end_min=sails, cranes=cranes)

    def _work_ends_min(self, slot: Slot) -> int:
        """A ship that has overrun its time is expected to stay a little longer, as in a simulation."""
        call, start = self.calls[slot.ship], min(slot.start_min, self.now_min)
        end = self.minute(call.end) if call.end else slot.end_min
        if end > self.now_min:
            return end
        return self.now_min + max(1, round(OVERRUN_SHARE * (end - start)))

    def _modes_as_told(self, number: int) -> list[Mode]:
        place = self.place_ids.get(self.calls[number].berth or "")
        return [mode for mode in self.ships[number].modes if mode.quay == place]

    def _cranes_needed(self, number: int) -> int | None:
        """The fewest with which a ship keeps the departure that it was told, if any do."""
        call = self.calls[number]
        minutes = (call.end - call.start) // MINUTE if call.start and call.end else 0
        return next((own.cranes for own in self._modes_as_told(number) if own.handling_min <= minutes), None)

    def _share_cranes(self) -> None:
        """Ships that stay where they are, and whose cranes are not given, take no more than there are."""
        while True:
            fixed = [*self.alongside.values(), *(self.told[number] for number in sorted(self.locked))]
            spare = [
                slot
                for slot in fixed
                if slot.cranes and not self.calls[slot.ship].cranes
                if any(mode.cranes < slot.cranes for mode in self._modes_as_told(slot.ship))
                if self.crane_shortage(slot, fixed)
            ]
            most = max(spare, key=lambda slot: (slot.cranes, slot.start_min), default=None)
            if not (most and (fewer := self._stay(most.ship, most.cranes - 1))):
                return
            (self.told if most.ship in self.locked else self.alongside)[most.ship] = fewer

    def crane_shortage(self, slot: Slot, others: Iterable[Slot]) -> tuple[int, int] | None:
        """When a stay and the others next need more cranes than there are, and how many."""
        cranes = slot.cranes and self.briefing.quays[slot.berth - len(self.briefing.berths)].cranes
        if not cranes:
            return None
        near = [other for other in others if other.berth == slot.berth and other.ship != slot.ship]
        since = max(slot.start_min, self.now_min)
        times = {since, *(other.start_min for other in near if since < other.start_min < slot.end_min)}
        for time in sorted(times):
            used = slot.cranes + sum(own.cranes for own in near if own.start_min <= time < own.end_min)
            if used > cranes:
                return time, used
        return None

    def _misfit(self, ship: Ship) -> str:
        if not any(ship.handling_min) and not ship.modes:
            if ship.length_m is None and not self.briefing.berths:
                return "it has no length, which it needs to lie at a quay"
            return f"it fits no {self.port.scenario.place_word}"
        channel = self.briefing.channel
        why = channel and ship.draft_m and lack_of_water(channel, ship.draft_m, self.briefing.approach_min)
        return f"it never has enough water: {why}" if why else ""

    def _berth_state(self, berth: int, timing: Timing) -> BerthState:
        now, lying = self.now_min, [slot for slot in self.alongside.values() if slot.berth == berth]
        if lying:
            slot = max(lying, key=lambda slot: slot.end_min)
            free_at = timing.calendar.next_berthing(berth, slot.end_min + self.briefing.changeover_min)
            return BerthState(
                berth, False, free_at, self.ships[slot.ship], slot.start_min, now - slot.start_min
            )
        cleared = max([now, *(left.until_min for place, left in self.changeovers if place == berth)])
        opens = timing.calendar.next_berthing(berth, cleared)
        return BerthState(berth, True) if opens == now else BerthState(berth, False, opens)

    def _quay_state(self, quay: int) -> QuayState:
        moorings = [
            Mooring(self.ships[number], from_m or 0, cranes, start, end, self.now_min - start)
            for number, place, start, end, from_m, cranes in self.alongside.values()
            if place == quay
        ]
        left = tuple(left for place, left in self.changeovers if place == quay)
        return QuayState(quay, tuple(sorted(moorings, key=lambda mooring: mooring.from_m)), left)
