"""The metres and cranes that some stays leave free at a quay, in plain Python, for the greedy rule."""

from operator import attrgetter
from typing import NamedTuple

from optimizer.quays.problem import FixedStay, Quay

Ranges = tuple[tuple[int, int], ...]
"""Parts of a quay, each from one centimetre to another."""

_UNCOUNTED = 2**62


class Stretch(NamedTuple):
    """Free metres, when the neighbours at their ends leave, and the free cranes, counted from 1."""

    from_cm: int
    to_cm: int
    lower_leaves: int | None
    upper_leaves: int | None
    first_crane: int
    cranes: int


def free_stretches(quay: Quay, stays: list[FixedStay], start: int, end: int) -> list[Stretch]:
    """What is free for a ship from `start` to `end`, if all these stays block their metres meanwhile."""
    pool = _UNCOUNTED if quay.cranes is None else quay.cranes
    if quay.separate:
        return [] if stays else [Stretch(0, 0, None, None, 1, pool)]
    working = (
        [] if quay.cranes is None else [s for s in stays if s.cranes and s.start < end and s.end > start]
    )
    spare = pool if quay.fixed_cranes else pool - _most_cranes(working, start)
    gaps: list[tuple[int, int, int | None, int | None]] = []
    begin, leaves, clearance_cm = 0, None, quay.clearance_cm
    for _, _, ends, from_cm, length_cm, _, _ in sorted(stays, key=attrgetter("from_cm")):
        if length_cm:
            if begin < from_cm - clearance_cm and begin < quay.length_cm:
                gaps.append((begin, min(quay.length_cm, from_cm - clearance_cm), leaves, ends))
            if (beyond := from_cm + length_cm + clearance_cm) > begin:
                begin, leaves = beyond, ends
    if begin < quay.length_cm:
        gaps.append((begin, quay.length_cm, leaves, None))
    free = []
    for gap in gaps:
        first, stop = 1, spare + 1
        for stay in working if quay.fixed_cranes else ():
            if stay.from_cm < gap[0]:
                first = max(first, stay.first_crane + stay.cranes)
            else:
                stop = min(stop, stay.first_crane)
        free.append(Stretch(*gap, first, max(0, stop - first)))
    return free


def room_cm(free: list[Stretch], deep: Ranges, cranes: int) -> int:
    """The longest ship that fits in deep water with so many cranes. Negative if there is no room at all."""
    room = -1
    for from_cm, to_cm, _, _, _, spare in free:
        if spare >= cranes and to_cm - from_cm > room:
            for begin, end in deep:
                room = max(room, min(end, to_cm) - max(begin, from_cm))
    return room


def _most_cranes(stays: list[FixedStay], start: int) -> int:
    """The most cranes that these stays use at once, from `start` on."""
    moments = {start, *[stay.start for stay in stays if stay.start > start]}
    return max([sum([stay.cranes for stay in stays if stay.start <= time < stay.end]) for time in moments])
