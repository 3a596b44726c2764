"""The ships of a region on their quays, held by their order along the quay and not by their metres.

Among ships that overlap in time, "lies left of" is a graph without cycles. Its longest paths give each ship
the lowest and the highest place at which all still fit, so a newcomer finds room wherever its neighbours
could make it. The same paths over numbers of cranes decide whether fixed cranes can be dealt out.

A set of free ships is a 64-bit mask. Ships outside the region are pinned, and only narrow a free ship's
range.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, unsigned

MOST_FREE = 63

SLOT = np.dtype(
    [
        ("quay", np.int64),  # -1 while the ship has no place
        ("start", np.int64),
        ("clear", np.int64),  # the end and the changeover
        ("end", np.int64),
        ("size", np.int64),
        ("cranes", np.int64),
        ("chain", np.int64),  # what it adds to a path over fixed cranes; see `chain_of`
        ("x", np.int64),
        ("lowest", np.int64),  # the range of x, and of the first crane, that the other ships leave
        ("highest", np.int64),
        ("lowest_crane", np.int64),
        ("highest_crane", np.int64),
        ("low", np.int64),  # the ranges that the quay and the pinned ships leave
        ("high", np.int64),
        ("low_crane", np.int64),
        ("high_crane", np.int64),
        ("left", np.int64),  # the free ships that overlap it in time, on either side
        ("right", np.int64),
        ("preferred", np.int64),
        ("distance_cost", np.float64),
        ("time_cost", np.float64),
        ("late", np.float64),
        ("option", np.int64),
        ("ship", np.int64),
    ]
)

lowest_bit = cast(Callable[[int], int], trailing_zeros)


class Layout(NamedTuple):
    """Invariant: each placed ship's `x` is within its range, and clear of its neighbours'.

    Attributes:
        slots: The `free` ships, then the pinned ones.
        order: All slots, such that a ship's left neighbours come before it.
        nearby, beside, limits, keys: Working memory, with a row for each slot and one more.
    """

    slots: RecordArray
    free: int
    order: Integers
    nearby: Integers
    beside: Integers
    limits: Integers
    keys: Reals


def new_layout(free: int, pinned: int) -> Layout:
    """Room for a layout."""
    size = free + pinned
    rows = np.empty((2, size + 1), np.int64)
    return Layout(
        np.empty(size, SLOT),
        free,
        np.arange(size),
        rows[0],
        rows[1],
        np.empty((size + 1, 2), np.int64),
        np.empty(size + 1),
    )


@inline_kernel
def chain_of(cranes: int, fixed: int) -> int:
    """A ship's fixed cranes. Without any it counts for far less than none, which ends each path."""
    return cranes if cranes and fixed else -(1 << 40)


@inline_kernel
def sort_along_quay(layout: Layout, lean: int) -> None:
    """Renew the order: by where ships lie (`lean` 0), or would if all were pushed down (-1) or up (1)."""
    slots, order, keys = layout.slots, layout.order, layout.nearby
    for index in range(len(order)):
        number = order[index]
        slot = slots[unsigned(number)]
        key = 2 * slot["x"] + slot["size"]
        if lean:
            key = slot["highest"] if lean > 0 else slot["lowest"] + slot["size"]
        while index and keys[unsigned(index - 1)] > key:
            keys[unsigned(index)], order[unsigned(index)] = (
                keys[unsigned(index - 1)],
                order[unsigned(index - 1)],
            )
            index -= 1
        keys[unsigned(index)], order[unsigned(index)] = key, number


@inline_kernel
def take_out(slots: RecordArray, number: int) -> int:
    """Take a ship off the quay, and return its neighbours. `renew_ranges` must follow."""
    slot, others = slots[unsigned(number)], ~(1 << number)
    neighbours: int = slot["left"] | slot["right"]
    rest = neighbours
    while rest:
        other = slots[unsigned(lowest_bit(rest))]
        other["left"] &= others
        other["right"] &= others
        rest &= rest - 1
    slot["quay"], slot["left"], slot["right"] = -1, 0, 0
    return neighbours


@kernel
def renew_ranges(layout: Layout) -> None:
    """Find all longest paths afresh."""
    slots, order = layout.slots, layout.order
    for index in range(len(order)):
        slot = slots[unsigned(order[index])]
        place, crane, rest = slot["low"], slot["low_crane"], slot["left"]
        while rest:
            other = slots[unsigned(lowest_bit(rest))]
            place = max(place, other["lowest"] + other["size"])
            crane = max(crane, other["lowest_crane"] + other["chain"])
            rest &= rest - 1
        slot["lowest"], slot["lowest_crane"] = place, crane
        slot = slots[unsigned(order[len(order) - 1 - index])]
        place, crane, rest = slot["high"], slot["high_crane"], slot["right"]
        while rest:
            other = slots[unsigned(lowest_bit(rest))]
            place = min(place, other["highest"] - slot["size"])
            crane = min(crane, other["highest_crane"] - slot["chain"])
            rest &= rest - 1
        slot["highest"], slot["highest_crane"] = place, crane


@inline_kernel
def link(layout: Layout, number: int, other_number: int, other_is_left: bool) -> None:
    """Record on which side of a free ship another lies that overlaps it in time."""
    slot, other = layout.slots[unsigned(number)], layout.slots[unsigned(other_number)]
    if other_number < layout.free:
        left, right = (other_number, number) if other_is_left else (number, other_number)
        layout.slots[unsigned(left)]["right"] |= 1 << right
        layout.slots[unsigned(right)]["left"] |= 1 << left
    elif other_is_left:
        slot["low"] = max(slot["low"], other["x"] + other["size"])
        slot["low_crane"] = max(slot["low_crane"], other["low_crane"] + other["chain"])
    else:
        slot["high"] = min(slot["high"], other["x"] - slot["size"])
        slot["high_crane"] = min(slot["high_crane"], other["high_crane"] - slot["chain"])


@kernel
def make_way(slots: RecordArray, number: int) -> int:
    """Push other ships aside for a newcomer, and narrow their ranges. Returns those that moved."""
    moved, pending = 0, 1 << number
    while pending:
        slot = slots[unsigned(lowest_bit(pending))]
        pending &= pending - 1
        x, lowest, crane = (
            slot["x"] + slot["size"],
            slot["lowest"] + slot["size"],
            slot["lowest_crane"] + slot["chain"],
        )
        rest = slot["right"]
        while rest:
            other, bit = slots[unsigned(lowest_bit(rest))], rest & -rest
            moved |= bit * (x > other["x"])
            pending |= bit * ((x > other["x"]) | (lowest > other["lowest"]) | (crane > other["lowest_crane"]))
            other["x"], other["lowest"] = max(x, other["x"]), max(lowest, other["lowest"])
            other["lowest_crane"] = max(crane, other["lowest_crane"])
            rest ^= bit
    pending = 1 << number
    while pending:
        slot = slots[unsigned(lowest_bit(pending))]
        pending &= pending - 1
        rest = slot["left"]
        while rest:
            other, bit = slots[unsigned(lowest_bit(rest))], rest & -rest
            x, highest = slot["x"] - other["size"], slot["highest"] - other["size"]
            crane = slot["highest_crane"] - other["chain"]
            moved |= bit * (x < other["x"])
            pending |= bit * (
                (x < other["x"]) | (highest < other["highest"]) | (crane < other["highest_crane"])
            )
            other["x"], other["highest"] = min(x, other["x"]), min(highest, other["highest"])
            other["highest_crane"] = min(crane, other["highest_crane"])
            rest ^= bit
    return moved


@kernel
def slide_to_preferred(slots: RecordArray, pending: int) -> None:
    """Slide these ships towards their preferred places, with all that they push, as long as that gains."""
    while pending:
        number = lowest_bit(pending)
        pending &= pending - 1
        slot = slots[unsigned(number)]
        way = 1 if slot["preferred"] > slot["x"] else -1
        if slot["x"] == slot["preferred"] or not slot["distance_cost"] or slot["quay"] < 0:
            continue
        group, gain, behind = _pushed(slots, number, way, 0)
        # Ships that each cannot pay for a push may do so together.
        while -np.inf < gain <= 0 and behind & ~group:
            helper = lowest_bit(behind & ~group)
            behind &= ~(1 << helper)
            more, extra, further = _pushed(slots, helper, way, group)
            if extra > 0:
                group, gain, behind = more, gain + extra, behind | further
        if gain > 1e-9 * slot["distance_cost"]:
            pending |= _slide(slots, group, way)


@kernel
def _pushed(slots: RecordArray, number: int, way: int, group: int) -> tuple[int, float, int]:
    """The group with a ship and all that this pushes; what those gain per centimetre; who presses on them."""
    pending, gain, behind = 1 << number, 0.0, 0
    while pending:
        slot = slots[unsigned(lowest_bit(pending))]
        group |= pending & -pending
        pending &= pending - 1
        if slot["x"] == (slot["highest"] if way > 0 else slot["lowest"]):
            return group, -np.inf, 0
        gain += slot["distance_cost"] if way * (slot["preferred"] - slot["x"]) > 0 else -slot["distance_cost"]
        rest = (slot["left"] | slot["right"]) & ~group
        while rest:
            other, bit = slots[unsigned(lowest_bit(rest))], rest & -rest
            if _gap(slot, other) == 0:
                if way * (other["x"] - slot["x"]) > 0:
                    pending |= bit
                elif way * (other["preferred"] - other["x"]) > 0:
                    behind |= bit
            rest ^= bit
    return group, gain, behind


@inline_kernel
def _gap(slot: Record, other: Record) -> int:
    gap: int = max(other["x"] - slot["x"] - slot["size"], slot["x"] - other["x"] - other["size"])
    return gap


@inline_kernel
def _slide(slots: RecordArray, group: int, way: int) -> int:
    """Move a group until it meets something or a ship reaches its place. Returns it and those behind it."""
    distance, affected, members = 1 << 62, group, group
    while members:
        slot = slots[unsigned(lowest_bit(members))]
        members &= members - 1
        distance = min(distance, slot["highest"] - slot["x"] if way > 0 else slot["x"] - slot["lowest"])
        if way * (slot["preferred"] - slot["x"]) > 0:
            distance = min(distance, way * (slot["preferred"] - slot["x"]))
        rest = (slot["right"] if way > 0 else slot["left"]) & ~group
        affected |= slot["left"] if way > 0 else slot["right"]
        while rest:
            distance = min(distance, _gap(slot, slots[unsigned(lowest_bit(rest))]))
            rest &= rest - 1
    while group:
        slots[unsigned(lowest_bit(group))]["x"] += way * distance
        group &= group - 1
    return affected
