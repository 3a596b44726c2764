"""The slots that have been given so far, and the room that they leave."""

from collections.abc import Iterable

from terminal.model.quays import centimetres
from terminal.model.rules import Timing
from terminal.model.view import Briefing, Ship, Slot, View
from terminal.policies.rolling.quays.timetable import Stay, Timetable
from terminal.policies.rolling.quays.traffic import modes_of

_FAR_CM = 2**40


class Bookings:
    """The ships alongside, the view's outages, in which no ship is to lie, and the slots by ship id."""

    def __init__(self, briefing: Briefing, view: View, ships: Iterable[Ship], slots: Iterable[Slot]) -> None:
        self.briefing, self.view, self.timing = briefing, view, Timing(briefing)
        self.ships = {ship.id: ship for ship in ships}
        self.slots: dict[int, Slot] = {}
        self.timetable = Timetable(briefing, view, self.timing)
        changeover = briefing.changeover_min
        for outage in view.disruptions:
            low, high = (int(min(max(end, -_FAR_CM), _FAR_CM)) for end in outage.stretch_cm)
            for place in outage.berths:
                # A stay brings a clearance and a changeover with it, which a closed stretch does not.
                clearance = self.timetable.stretch_cm(place, 0, 0)[1] if outage.is_partial else 0
                times = outage.start_min + changeover, outage.end_min - changeover
                self.timetable.stays.append(Stay(place, low + clearance, high, *times, 0, None))
        for slot in slots:
            self.add(slot)

    def extended(self, slots: Iterable[Slot] = ()) -> "Bookings":
        """A copy that has these slots too."""
        return Bookings(self.briefing, self.view, self.ships.values(), (*self.slots.values(), *slots))

    def add(self, slot: Slot) -> None:
        self.slots[slot.ship] = slot
        self.timetable.add(self.ships[slot.ship], slot)

    def unbooked(self) -> list[Ship]:
        """The view's ships that have no slot, in the order in which they are due."""
        ships = self.view.waiting + self.view.held + self.view.announced
        return sorted(
            (own for own in ships if own.id not in self.slots), key=lambda own: (own.due_min, own.id)
        )

    def fits(self, slot: Slot) -> bool:
        """Whether the ship could lie at the slot's place and with its cranes, were the port empty."""
        ship = self.ships[slot.ship]
        if not ship.minutes_at(slot.berth, slot.cranes):
            return False
        if (slot.from_m is None) != (slot.berth < len(self.briefing.berths)):
            return False
        low = centimetres(slot.from_m or 0)
        return any(lowest <= low <= highest for lowest, highest in self.lower_ends_cm(ship, slot.berth))

    def earliest(self, wanted: Slot, since_min: int) -> Slot:
        """The first free slot from a time on that has the place and the cranes of the wanted one."""
        return self.timetable.earliest(self.ships[wanted.ship], wanted, max(since_min, self.view.now_min))

    def is_free(self, slot: Slot) -> bool:
        return self.fits(slot) and self.earliest(slot, slot.start_min).start_min == slot.start_min

    def free_at(self, ship: Ship, time: int, only: int | None = None) -> Slot | None:
        """The quickest slot from a time that is free for the whole stay, at any place or `only` one."""
        changeover = self.briefing.changeover_min
        modes = [mode for mode in modes_of(ship) if only in (None, mode.quay)]
        for place, cranes, minutes in sorted(modes, key=lambda mode: mode.handling_min):
            end = self.timing.expected_sailing(ship, place, time, minutes)
            near = [
                stay
                for stay in self.timetable.stays
                if stay.place == place
                and stay.start_min - changeover < end
                and time < stay.end_min + changeover
            ]
            is_quay = place >= len(self.briefing.berths)
            size = self.timetable.stretch_cm(place, 0 if is_quay else None, ship.length_m)[1]
            for lowest, highest in self.lower_ends_cm(ship, place):
                for low in sorted({lowest, *(own.to_cm for own in near if lowest < own.to_cm <= highest)}):
                    if not any(stay.from_cm < low + size and low < stay.to_cm for stay in near):
                        slot = Slot(ship.id, place, time, end, low / 100 if is_quay else None, cranes)
                        if self.is_free(slot):
                            return slot
                        break  # it lacks cranes, wherever it lies
        return None

    def lower_ends_cm(self, ship: Ship, place: int) -> list[tuple[int, int]]:
        """Between which centimetres a ship's lower end may lie, for each stretch that holds it."""
        if place < len(self.briefing.berths):
            return [(0, 0)]
        quay, length = self.briefing.quays[place - len(self.briefing.berths)], centimetres(ship.length_m or 0)
        return [
            (low, high - length) for low, high in quay.deep_stretches_cm(ship.draft_m) if high - low >= length
        ]
