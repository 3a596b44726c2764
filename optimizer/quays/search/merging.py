"""Making one schedule of the better parts of two."""

import numpy as np

from optimizer.kernels.arrays import Integers, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel
from optimizer.kernels.groups import GROUP, root


def merged(kept: RecordArray, offered: RecordArray, fixed: Integers, changeover: int) -> RecordArray:
    """A position that is at least as good as both. `fixed` tells per quay whether its cranes are fixed.

    Two ships are in one group if one's stay in `kept` could clash with the other's in `offered`. Each group
    can then follow either schedule. A tie goes to `offered`, which keeps the search moving.
    """
    position = kept.copy()
    _merge(
        position,
        offered,
        offered["start"].argsort(kind="stable"),
        fixed,
        changeover,
        np.empty(len(kept), GROUP),
    )
    return position


@kernel
def _merge(
    kept: RecordArray,
    offered: RecordArray,
    order: Integers,
    fixed: Integers,
    changeover: int,
    groups: RecordArray,
) -> None:
    count = longest = 0
    for ship in order:
        groups[ship]["parent"], groups[ship]["late"], groups[ship]["cost"] = ship, 0.0, 0.0
        one, other = kept[ship], offered[ship]
        if not (
            one["option"] == other["option"]
            and one["start"] == other["start"]
            and one["end"] == other["end"]
            and one["x"] == other["x"]
            and one["crane"] == other["crane"]
        ):
            order[count], count = ship, count + 1
            longest = max(longest, other["end"] + changeover - other["start"])
    for ship in order[:count]:
        one, index, stop = kept[ship], 0, count
        while index < stop:
            middle = (index + stop) // 2
            index, stop = (
                (middle + 1, stop)
                if offered[order[middle]]["start"] + longest <= one["start"]
                else (index, middle)
            )
        while index < count and offered[order[index]]["start"] < one["end"] + changeover:
            if _may_clash(one, offered[order[index]], fixed[one["quay"]], changeover):
                groups[root(groups, ship)]["parent"] = root(groups, order[index])
            index += 1
    for ship in order[:count]:
        group = groups[root(groups, ship)]
        group["late"] += offered[ship]["late"] - kept[ship]["late"]
        group["cost"] += offered[ship]["cost"] - kept[ship]["cost"]
    for ship in order[:count]:
        group = groups[root(groups, ship)]
        if group["late"] < 0 or (group["late"] == 0 and group["cost"] <= 0):
            kept[ship] = offered[ship]


@inline_kernel
def _may_clash(one: Record, other: Record, fixed: int, changeover: int) -> bool:
    if one["quay"] != other["quay"] or other["end"] + changeover <= one["start"]:
        return False
    left, right = (one, other) if one["x"] < other["x"] else (other, one)
    cranes = left["cranes"] * right["cranes"] > 0 and (
        not fixed or left["crane"] + left["cranes"] > right["crane"]
    )
    return bool(cranes or left["x"] + left["size"] > right["x"])
