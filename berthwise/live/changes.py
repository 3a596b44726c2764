"""What a plan changes against what the ships were last told, and why."""

from berthwise.live.conflicts import Obstacle, name_of, obstacles, of_time, when
from berthwise.live.plan import Remark
from berthwise.live.situation import Situation
from berthwise.live.told_times import told_times
from terminal.model.view import Slot


def changes_between(before: Situation, after: Situation) -> list[Remark]:
    """A remark for each ship that was told another slot, by told start. The two have the same ships."""
    changes = []
    for old in before.told.values():
        new, call = after.told.get(old.ship), before.calls[old.ship].call
        if new is None:
            changes.append(Remark(call, f"loses its place: {before.misfits[old.ship]}"))
        elif what := _what(before, old, new):
            why, other = _why(before, after, old, new)
            reason = f"{what}: {why}"
            changes.append(Remark(call, reason, None if other is None else before.calls[other].call))
    for ship, start in told_times(before).items():
        if reason := _of_told_time(before, after.told[ship], start):
            changes.append(Remark(before.calls[ship].call, reason))
    return sorted(changes, key=lambda own: before.calls[before.ids[own.call]].start or before.now)


def _of_told_time(before: Situation, new: Slot, start: int) -> str:
    """What changes for a ship that was told no exact place, and why."""
    place = before.place_ids.get(before.calls[new.ship].berth or "", new.berth)
    old = new._replace(berth=place, start_min=start, from_m=new.from_m if place == new.berth else None)
    if old == new:
        return ""
    why = _lateness(before, old) or next((own.reason for own in of_time(before, old)), "")
    if not why and new.start_min < start:
        why = f"that saves it {_span(new.start_min - start)} of waiting"
    return f"{_what(before, old, new)}: {why or 'other ships have the room as it was told'}"


def _lateness(before: Situation, old: Slot) -> str:
    arrival = before.ships[old.ship].arrival_min
    what = "its ETA has slipped to" if arrival > before.now_min else "it did not arrive until"
    return f"{what} {when(before, arrival)}" if arrival > old.start_min else ""


def _what(situation: Situation, old: Slot, new: Slot) -> str:
    """Blank if the ship would hear nothing new. One that was told no cranes has none to lose."""
    parts, shift = [], new.start_min - old.start_min
    if shift:
        way = "later" if shift > 0 else "earlier"
        parts.append(f"starts {_span(shift)} {way}, on {when(situation, new.start_min)}")
    if new.berth != old.berth:
        parts.append(f"moves from {_place(situation, old)} to {_place(situation, new)}")
    elif new.from_m != old.from_m:
        parts.append(f"moves from metre {old.from_m:g} to {new.from_m:g}")
    if new.cranes and situation.calls[old.ship].cranes and old.cranes and new.cranes != old.cranes:
        parts.append(f"gets {new.cranes} crane{'s' * (new.cranes > 1)} instead of {old.cranes}")
    return ", and ".join(parts)


def _why(before: Situation, after: Situation, old: Slot, new: Slot) -> Obstacle:
    """The ship's own news first, then a conflict that it was in, its own gain, and who has its slot."""
    if late := _lateness(before, old):
        return Obstacle(late)
    if own := obstacles(before, old, ()):
        return own[0]
    were = obstacles(before, old, (before.alongside | before.told).values())
    are = obstacles(before, old, (after.alongside | after.told).values())
    if were:
        reason, other = next((own for own in were if own in are), were[0])
        return Obstacle(f"as it was told, {reason}", other)
    if new.start_min < old.start_min:
        return Obstacle(f"that saves it {_span(new.start_min - old.start_min)} of waiting")
    if new.end_min < old.end_min:
        return Obstacle(f"it sails {_span(new.end_min - old.end_min)} sooner")
    takers = [own.other for own in are if own.other is not None] or [
        slot.ship
        for slot in after.told.values()
        if slot != before.told.get(slot.ship) and slot.ship != old.ship and slot.berth == old.berth
        if are and slot.start_min < old.end_min and old.start_min < slot.end_min
    ]
    if not takers:
        return Obstacle("that fits in with the other changes")
    other = takers[0]
    return Obstacle(f"it makes way for {name_of(before, other)}{_need(before, after, other)}", other)


def _need(before: Situation, after: Situation, ship: int) -> str:
    """Why a ship takes another's room."""
    old, new = before.told.get(ship), after.told[ship]
    if old is None:
        return ", which had no slot"
    if before.ships[ship].arrival_min > old.start_min:
        return ", which is late"
    if new.start_min < old.start_min:
        return f", which waits {_span(new.start_min - old.start_min)} less"
    return ", which has had to move"


def _place(situation: Situation, slot: Slot) -> str:
    name = situation.briefing.places[slot.berth].name
    return name if slot.from_m is None else f"{name} at {slot.from_m:g} m"


def _span(minutes: int) -> str:
    return f"{abs(minutes)} min" if abs(minutes) < 60 else f"{abs(minutes) / 60:.1f} h"
