"""Ships that were told a time but not where exactly to lie, as DCSA events leave every ship at a quay."""

from berthwise.live.situation import Situation
from terminal.model.view import Slot
from terminal.policies.paper.bookings import Bookings


def told_times(situation: Situation) -> dict[int, int]:
    """By ship id, the starts that such ships were told."""
    settled = situation.told.keys() | situation.misfits
    return {
        number: situation.minute(call.start)
        for number, call in enumerate(situation.calls)
        if call.start and not call.berthed and number not in settled
    }


def slots_at_told_times(situation: Situation) -> dict[int, Slot]:
    """A slot at its time for each that finds room then. Locked ships go first, and may displace others."""
    times, slots = told_times(situation), {}
    locked = [situation.told[ship] for ship in sorted(situation.locked)]
    bookings = Bookings(situation.briefing, situation.view, situation.ships, locked)
    for is_locked in (True, False) if times else ():
        for ship in sorted(times, key=times.__getitem__):
            call = situation.calls[ship]
            place = situation.place_ids.get(call.berth or "")
            if call.locked == is_locked and (
                slot := bookings.free_at(situation.ships[ship], times[ship], place)
            ):
                slots[ship] = slot
                bookings.add(slot)
        bookings = bookings.extended(own for own in situation.told.values() if own.ship not in bookings.slots)
    return slots
