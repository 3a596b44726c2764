"""A berth's shortest path under rules on adjacent ships, which gives a higher bound than `pricing`.

Some optimal schedule keeps three rules. No ship follows itself. A ship starts when it is ready or when the
one before it ends. And no two ships lie back to back if swapping them is feasible and cheaper, or as cheap
and puts them in the order of their numbers. The rules hold where the grid is exact and every stay takes time.
"""

import numpy as np

from optimizer.berths.bound.grid import Grid
from optimizer.berths.bound.pricing import Paths
from optimizer.berths.parameters import ADJACENCY
from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned

_KEPT = 4  # paths per step. Any ship may follow the last of them, which thus stands for all that were dropped
_LABEL = np.dtype([("value", np.float64), ("arc", np.int32), ("before", np.int32)])
_NONE = -1


def new_labels(steps: int) -> RecordArray:
    """Per step, room for the cheapest paths that end just then, and lastly for the cheapest up to then.

    A path has its net cost, its last arc, and as `before` the flat index of the path that it extends.
    """
    return np.empty((steps, _KEPT + 1), _LABEL)


@kernel
def ordered_path(
    grid: Grid, paths: Paths, labels: RecordArray, prices: Reals, berth: int, free: int
) -> tuple[float, int, int]:
    """A berth's best path from step `free` on: its net cost, its number of `paths.stays`, and the effort."""
    arcs, active = grid.arcs, paths.active
    upcoming, stop = grid.offsets[berth], grid.offsets[berth + 1]
    shortest, horizon, dearest = grid.steps, free, 0.0
    for arc in arcs[upcoming:stop]:
        shortest = min(shortest, arc["length"])
        horizon = max(horizon, arc["last"] + arc["length"])
        dearest += ADJACENCY.dearest_stay * arc["slope"] * arc["length"] / (stop - upcoming)
    for time in range(free, horizon + 1):
        for rank in range(_KEPT):
            labels[time, rank]["value"] = np.inf
    best, best_at, count, effort = 0.0, _NONE, 0, 0
    for time in range(free, horizon + 1):
        here = labels[time]
        if here[0]["value"] < best:
            best, best_at = here[0]["value"], time * (_KEPT + 1)
        here[_KEPT]["value"], here[_KEPT]["before"] = best, best_at
        # Stays dearer than `dearest` are left out, so any ship may follow a pause that could hold one.
        paused, paused_at = np.inf, _NONE
        if time >= free + shortest:
            earlier = labels[time - shortest, _KEPT]
            paused, paused_at = earlier["value"] + dearest, earlier["before"]
        least, index = min(paused, here[0]["value"]), 0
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
                rank = _first_to_precede(arcs, here, arcs[unsigned(offer["arc"])], time, paused)
                if here[rank]["value"] < paused:
                    _keep(there, here[rank]["value"] + net, offer["arc"], time * (_KEPT + 1) + rank)
                else:
                    _keep(there, paused + net, offer["arc"], paused_at)
                effort += 16
        while upcoming < stop and arcs[upcoming]["first"] <= time:
            arc = arcs[upcoming]
            base = arc["base"] - prices[arc["ship"]]
            if base + arc["slope"] * time < dearest and time <= arc["last"]:
                offer = active[count]
                offer["length"], offer["slope"], offer["base"] = arc["length"], arc["slope"], base
                offer["last"], offer["arc"] = arc["last"], upcoming
                _keep(labels[time + arc["length"]], best + base + arc["slope"] * time, upcoming, best_at)
                count += 1
            upcoming += 1
        effort += count + 10
    stays = 0
    while best_at != _NONE:
        time, rank = divmod(best_at, _KEPT + 1)
        label, stay = labels[time, rank], paths.stays[stays]
        stay["arc"], stay["start"] = label["arc"], time - arcs[label["arc"]]["length"]
        best_at, stays = signed(label["before"]), stays + 1
    return best, stays, effort + 8 * (stop - grid.offsets[berth])


@inline_kernel
def _first_to_precede(arcs: RecordArray, here: RecordArray, arc: RecordArray, time: int, limit: float) -> int:
    """The rank of the cheapest path ending at `time` that `arc` may extend, or that costs `limit` or more."""
    for rank in range(_KEPT - 1):
        if here[rank]["value"] >= limit:
            return rank
        last = arcs[unsigned(here[rank]["arc"])]
        start = time - last["length"]
        gain = arc["slope"] * last["length"] - last["slope"] * arc["length"]
        can_swap = arc["first"] <= start and start + arc["length"] <= last["last"]
        should_swap = gain > 0 or (gain == 0 and arc["ship"] < last["ship"])
        if arc["ship"] != last["ship"] and not (can_swap and should_swap):
            return rank
    return _KEPT - 1


@inline_kernel
def _keep(there: RecordArray, value: float, arc: int, before: int) -> None:
    """Put a path among those that end at one step, if it is one of the cheapest."""
    rank = _KEPT - 1
    if value < there[rank]["value"]:
        while rank and value < there[rank - 1]["value"]:
            there[rank] = there[rank - 1]
            rank -= 1
        there[rank]["value"], there[rank]["arc"], there[rank]["before"] = value, arc, before
