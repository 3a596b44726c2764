"""A berth's shortest path under rules on adjacent ships, which gives a higher bound than `pricing`.

Some optimal schedule keeps three rules. No ship comes again next, or next but one. A ship starts when it is
ready or when the one before it ends. And no two ships lie back to back if swapping them is feasible and
cheaper, or as cheap and puts them in the order of their numbers. The rules hold where the grid is exact and
every stay takes time.
"""

import numpy as np

from optimizer.berths.bound.grid import Grid
from optimizer.berths.bound.pricing import Paths
from optimizer.berths.parameters import ADJACENCY
from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned

_KEPT = 4  # labels per step. Any ship may follow the last, which thus stands for all that were dropped
_NONE = -1
_LABEL = np.dtype(
    [
        ("value", np.float64),  # the least net cost of a path that ends with the arc
        ("second", np.float64),  # the same, if its last ship but one is not `previous`
        ("arc", np.int32),
        ("previous", np.int32),
        ("before", np.int32),  # the names of the paths that these two extend
        ("second_before", np.int32),
    ]
)

_Path = tuple[float, int, int]
"""A net cost, a name, and the last ship or `_NONE` if any may follow. `_name` says what a name is."""


def new_labels(steps: int) -> RecordArray:
    """Per step, room for the cheapest paths that end just then, and lastly for the cheapest up to then."""
    return np.empty((steps, _KEPT + 1), _LABEL)


@kernel
def ordered_path(
    grid: Grid, paths: Paths, labels: RecordArray, prices: Reals, berth: int, free: int
) -> tuple[float, int, int]:
    """A berth's best path from step `free` on: its net cost, its number of `paths.stays`, and the effort."""
    arcs, active = grid.arcs, paths.active
    upcoming, stop = grid.offsets[berth], grid.offsets[berth + 1]
    shortest, horizon, dearest = _clear(arcs[upcoming:stop], labels, free)
    best = second = (0.0, signed(_NONE), signed(_NONE))
    count = effort = 0
    for time in range(free, horizon + 1):
        here = labels[time]
        for rank in range(2):
            if here[rank]["value"] < second[0]:
                path = (here[rank]["value"], _name(time, rank), signed(arcs[here[rank]["arc"]]["ship"]))
                best, second = _best_two(best, second, path)
        here[_KEPT]["value"], here[_KEPT]["before"] = best[0], best[1]
        # Stays dearer than `dearest` are left out, so any ship may follow a pause that could hold one.
        paused = (np.inf, signed(_NONE), signed(_NONE))
        if time >= free + shortest:
            earlier = labels[time - shortest, _KEPT]
            paused = (earlier["value"] + dearest, signed(earlier["before"]), signed(_NONE))
        least, index = min(paused[0], here[0]["value"]), 0
        while index < count:
            offer = active[unsigned(index)]
            net = offer["base"] + offer["slope"] * time
            if net >= dearest or time > offer["last"]:
                count -= 1
                active[index] = active[count]
                continue
            index += 1
            there = labels[unsigned(time) + offer["length"]]
            if least + net < there[_KEPT - 1]["value"]:
                one, other = _predecessors(arcs, here, arcs[unsigned(offer["arc"])], time, paused)
                _keep(there, signed(offer["arc"]), net, one, other)
                effort += 20
        while upcoming < stop and arcs[upcoming]["first"] <= time:
            arc = arcs[upcoming]
            base = arc["base"] - prices[arc["ship"]]
            if base + arc["slope"] * time < dearest and time <= arc["last"]:
                offer = active[count]
                offer["length"], offer["slope"], offer["base"] = arc["length"], arc["slope"], base
                offer["last"], offer["arc"] = arc["last"], upcoming
                other = paused if paused[0] < second[0] else second
                _keep(labels[time + arc["length"]], upcoming, base + arc["slope"] * time, best, other)
                count += 1
            upcoming += 1
        effort += count + 10
    return best[0], _trace_back(arcs, labels, best[1], paths.stays), effort + 8 * (stop - grid.offsets[berth])


@inline_kernel
def _clear(arcs: RecordArray, labels: RecordArray, free: int) -> tuple[int, int, float]:
    """Empty the labels. Returns the shortest stay, the latest end, and the net cost of a stay too dear."""
    shortest, horizon, dearest = len(labels), free, 0.0
    for arc in arcs:
        shortest, horizon = min(shortest, arc["length"]), max(horizon, arc["last"] + arc["length"])
        dearest += ADJACENCY.dearest_stay * arc["slope"] * arc["length"] / len(arcs)
    for time in range(free, horizon + 1):
        for rank in range(_KEPT):
            labels[time, rank]["value"] = np.inf
    return shortest, horizon, dearest


@inline_kernel
def _name(time: int, rank: int) -> int:
    """The number of a label's cheapest path. That of its second path is one more."""
    return 2 * (time * _KEPT + rank)


@inline_kernel
def _best_two(best: _Path, second: _Path, path: _Path) -> tuple[_Path, _Path]:
    """The cheapest path and the cheapest with another last ship, once one more has been seen."""
    if path[0] < best[0]:
        return path, path if path[2] == _NONE else second if path[2] == best[2] else best
    return best, path if path[0] < second[0] and path[2] != best[2] else second


@inline_kernel
def _predecessors(
    arcs: RecordArray, here: RecordArray, arc: RecordArray, time: int, paused: _Path
) -> tuple[_Path, _Path]:
    """The best two of the paths that `arc` may extend at `time`."""
    best = second = paused
    for rank in range(_KEPT):
        label = here[rank]
        if label["value"] >= second[0]:
            break
        last = arcs[unsigned(label["arc"])]
        path = (label["value"], _name(time, rank), signed(last["ship"]))
        if rank == _KEPT - 1:
            path = (path[0], path[1], signed(_NONE))
        elif not _may_follow(last, arc, time):
            continue
        elif label["previous"] == arc["ship"]:
            path = (label["second"], path[1] + 1, path[2])
        best, second = _best_two(best, second, path)
    return best, second


@inline_kernel
def _may_follow(last: RecordArray, arc: RecordArray, time: int) -> bool:
    """Whether the rules let `arc` start at `time`, when `last` ends."""
    start = time - last["length"]
    gain = arc["slope"] * last["length"] - last["slope"] * arc["length"]
    can_swap = arc["first"] <= start and start + arc["length"] <= last["last"]
    should_swap = gain > 0 or (gain == 0 and arc["ship"] < last["ship"])
    return bool(arc["ship"] != last["ship"] and not (can_swap and should_swap))


@inline_kernel
def _keep(there: RecordArray, arc: int, net: float, best: _Path, second: _Path) -> None:
    """Extend two paths by an arc, if that is one of the cheapest ways to end at its step."""
    rank, value = _KEPT - 1, best[0] + net
    if value < there[rank]["value"]:
        while rank and value < there[rank - 1]["value"]:
            there[rank] = there[rank - 1]
            rank -= 1
        label = there[rank]
        label["value"], label["before"], label["previous"] = value, best[1], best[2]
        label["second"], label["second_before"], label["arc"] = second[0] + net, second[1], arc


@inline_kernel
def _trace_back(arcs: RecordArray, labels: RecordArray, name: int, stays: RecordArray) -> int:
    count = 0
    while name != _NONE:
        time, rank = divmod(name // 2, _KEPT)
        label = labels[time, rank]
        stays[count]["arc"], stays[count]["start"] = label["arc"], time - arcs[label["arc"]]["length"]
        name, count = signed(label["second_before"] if name % 2 else label["before"]), count + 1
    return count
