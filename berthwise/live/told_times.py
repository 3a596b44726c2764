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
    if not (times := told_times(situation)):
        return {}
    slots: dict[int, Slot] = {}
    locked = [situation.told[ship] for ship in sorted(situation.locked)]
    bookings = Bookings(situation.briefing, situation.view, situation.ships, locked)

    def book(*, are_locked: bool) -> None:
        for ship in sorted(times, key=times.__getitem__):
            call = situation.calls[ship]
            place = situation.place_ids.get(call.berth or "")
            if call.locked == are_locked and (
                slot := bookings.free_at(situation.ships[ship], times[ship], place)
            ):
                slots[ship] = slot
                bookings.add(slot)

    book(are_locked=True)
    for told in situation.told.values():
        if told.ship not in situation.locked:
            bookings.add(told)
    book(are_locked=False)
    return slots
