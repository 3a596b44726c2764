"""How particles learn from each other."""

from optimizer.berths.moves.sequences import Sequences
from optimizer.berths.schedule import UNPLANNED
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.kernels.groups import root


@kernel
def pull(position: RecordArray, attractor: RecordArray, berths: Integers, cut: int) -> None:
    """Move a position onto an attractor, except at the given berths from the time `cut` on.

    The ships that the attractor has in that region keep the place that they had, if it lies in the region
    too, and are left without one otherwise.
    """
    for ship in range(len(position)):
        own, drawn = position[ship], attractor[ship]
        if not _inside(drawn, berths, cut):
            position[ship] = drawn
        elif _inside(own, berths, signed(0)):
            own["start"] = max(own["start"], cut)
        else:
            own["berth"] = UNPLANNED


@inline_kernel
def _inside(place: RecordArray, berths: Integers, cut: int) -> bool:
    found = False
    for berth in berths:
        found |= place["berth"] == berth
    return bool(found and place["start"] >= cut)


@kernel
def merge(kept: Sequences, offered: Sequences, groups: RecordArray, position: RecordArray) -> None:
    """Write a position that is at least as good as both schedules, with the better of each independent part.

    Two ships are in one group if one's stay in `kept` overlaps the other's in `offered`. Groups never compete
    for berth time, so each can follow either schedule. A tie goes to `offered`, which keeps a search moving.
    """
    for ship in range(len(groups)):
        groups[ship]["parent"], groups[ship]["late"], groups[ship]["cost"] = ship, 0.0, 0.0
    for berth in range(len(kept.stop)):
        here = there = 1
        while here < kept.stop[berth] and there < offered.stop[berth]:
            one, other = kept.slots[berth, here], offered.slots[berth, there]
            if one["start"] < other["end"] and other["start"] < one["end"]:
                groups[root(groups, signed(one["ship"]))]["parent"] = root(groups, signed(other["ship"]))
            here, there = here + (one["end"] <= other["end"]), there + (other["end"] <= one["end"])
    for sequences, sign in ((kept, -1.0), (offered, 1.0)):
        for berth in range(len(sequences.stop)):
            for slot in sequences.slots[berth, 1 : sequences.stop[berth]]:
                group = groups[root(groups, signed(slot["ship"]))]
                group["late"] += sign * slot["late"]
                group["cost"] += sign * slot["cost"]
    for sequences, is_offered in ((kept, False), (offered, True)):
        for berth in range(len(sequences.stop)):
            for slot in sequences.slots[berth, 1 : sequences.stop[berth]]:
                group, place = groups[root(groups, signed(slot["ship"]))], position[slot["ship"]]
                if (group["late"] < 0 or (group["late"] == 0 and group["cost"] <= 0)) == is_offered:
                    place["berth"], place["start"], place["end"] = berth, slot["start"], slot["end"]
