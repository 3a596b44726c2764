"""What stands in the way of a stay, in words. The answers are those of `terminal.model.rules`."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from berthwise.live.situation import Situation
from terminal.model.quays import centimetres
from terminal.model.rules import Room
from terminal.model.view import Changeover, Mooring, Placement, QuayState, Slot, View


class Obstacle(NamedTuple):
    """A reason, and the id of the other ship that has a part in it."""

    reason: str
    other: int | None = None


def obstacles(situation: Situation, slot: Slot, others: Iterable[Slot]) -> list[Obstacle]:
    """Every rule that a stay breaks, given the other stays. For a ship alongside, only what is to come."""
    changeover = situation.briefing.changeover_min
    near = [
        other
        for other in others
        if other.berth == slot.berth
        and other.start_min - changeover < slot.end_min
        and slot.start_min < other.end_min + changeover
        and other.ship != slot.ship
    ]
    found = [] if slot.ship in situation.alongside else list(of_time(situation, slot))
    found += _of_place(situation, slot)
    found += _of_neighbours(situation, slot, near)
    return found + list(_of_cranes(situation, slot, near))


def name_of(situation: Situation, ship: int) -> str:
    """How a sentence names a ship."""
    return situation.calls[ship].vessel or situation.calls[ship].call


def when(situation: Situation, minute: int) -> str:
    """How a sentence names a time."""
    return f"{situation.time(minute):%a %d %b %H:%M}"


def of_time(situation: Situation, slot: Slot) -> Iterator[Obstacle]:
    """Why a ship cannot berth at the slot's start, whoever else is to lie there."""
    ship, approach = situation.ships[slot.ship], situation.briefing.approach_min
    if slot.start_min < ship.arrival_min:
        yield Obstacle(f"it does not arrive until {when(situation, ship.arrival_min)}")
    elif slot.start_min < ship.arrival_min + approach:
        yield Obstacle(f"its approach lasts until {when(situation, ship.arrival_min + approach)}")
    elif slot.start_min < situation.now_min:
        yield Obstacle(f"its start, {when(situation, slot.start_min)}, has passed and it has not berthed")
    elif (water := situation.timing.expected_berthing(ship, slot.berth, slot.start_min)) > slot.start_min:
        yield Obstacle(f"the tide does not let it berth until {when(situation, water)}")
    for place, left in situation.changeovers:
        recent = place == slot.berth and slot.start_min < left.until_min
        if recent and _blocked(situation, slot, changeovers=(left,)):
            until = when(situation, left.until_min)
            yield Obstacle(f"a ship has just left there, and the changeover lasts until {until}")


def _of_place(situation: Situation, slot: Slot) -> Iterator[Obstacle]:
    ship, place = situation.ships[slot.ship], situation.briefing.places[slot.berth]
    if situation.is_quay(slot.berth):
        empty = Room(situation.briefing, View(0, (), (), (), quays=(QuayState(slot.berth),)))
        if why := empty.obstacle(ship, Placement(slot.ship, slot.berth, slot.from_m or 0, slot.cranes)):
            yield Obstacle(why)
    elif not ship.handling_min[slot.berth]:
        yield Obstacle(f"it does not fit berth {place.name}")
    for closure in situation.closures:
        if (
            slot.berth in closure.berths
            and closure.start_min < slot.end_min
            and slot.start_min < closure.end_min
        ):
            low = centimetres(slot.from_m or 0)
            high = low + centimetres(ship.length_m or 0)
            if slot.from_m is None or (closure.stretch_cm[0] < high and low < closure.stretch_cm[1]):
                span = f"from {when(situation, closure.start_min)} to {when(situation, closure.end_min)}"
                yield Obstacle(f"that {'berth' if slot.from_m is None else 'stretch'} is closed {span}")


def _of_neighbours(situation: Situation, slot: Slot, near: list[Slot]) -> Iterator[Obstacle]:
    length_m = situation.ships[slot.ship].length_m or 0
    for other in near:
        ship, name, from_m = situation.ships[other.ship], name_of(situation, other.ship), other.from_m or 0
        together = other.start_min < slot.end_min and slot.start_min < other.end_min
        is_past = not together and {slot.ship, other.ship} <= situation.alongside.keys()
        if is_past or not _blocked(situation, slot, moorings=(Mooring(ship, from_m, 0, 0, 1),)):
            continue
        gap_m = max(
            from_m - (slot.from_m or 0) - length_m, (slot.from_m or 0) - from_m - (ship.length_m or 0)
        )
        if not together:
            hours = situation.briefing.changeover_min / 60
            yield Obstacle(f"it leaves less than the changeover of {hours:g} h to {name}", other.ship)
        elif slot.from_m is not None and gap_m >= 0:
            yield Obstacle(f"it lies {gap_m:.0f} m from {name}, within the clearance", other.ship)
        else:
            yield Obstacle(f"it overlaps {name}", other.ship)


def _of_cranes(situation: Situation, slot: Slot, near: list[Slot]) -> Iterator[Obstacle]:
    if shortage := situation.crane_shortage(slot, near):
        time, used = shortage
        cranes = situation.briefing.quays[slot.berth - len(situation.briefing.berths)].cranes
        yield Obstacle(f"{used} cranes would be needed from {when(situation, time)}, and there are {cranes}")


def _blocked(
    situation: Situation,
    slot: Slot,
    moorings: tuple[Mooring, ...] = (),
    changeovers: tuple[Changeover, ...] = (),
) -> bool:
    """Whether these, at the slot's own berth or quay, take some of its room."""
    if not situation.is_quay(slot.berth):
        return True
    view = View(0, (), (), (), quays=(QuayState(slot.berth, moorings, changeovers),))
    return Room(situation.briefing, view).is_taken(
        slot.berth, slot.from_m or 0, situation.ships[slot.ship].length_m or 0
    )
