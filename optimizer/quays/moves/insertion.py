"""Putting one ship into a layout at its cheapest mode, time and place among its neighbours."""

import numpy as np

from optimizer.kernels.arrays import Record
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned
from optimizer.kernels.randomness import RandomState, random_unit
from optimizer.quays.moves.layout import Layout, chain_of, link, make_way
from optimizer.quays.options import FAR, Options, time_cost, timing

BIAS = np.dtype(
    [
        ("penalty", np.float64),  # per unit of time by which a limit is broken
        ("crane_price", np.float64),  # per crane and unit of time; it steers the choice, and is no cost
        ("noise", np.float64),  # the most that is added at random to the cost of a choice
        ("blink", np.float64),  # the chance that a choice is passed over
    ]
)


@kernel
def insert(
    table: Options, layout: Layout, number: int, bias: Record, ceiling: float, random: RandomState
) -> int:
    """Place a free ship, and return the ships that moved, with it; or 0 if its time costs over `ceiling`.

    The layout's order must be up to date. Only a ship that overlaps a stay in time can be in its way, so the
    next start worth trying is when the first of those has gone.
    """
    slot, least, nearby, quay = layout.slots[unsigned(number)], np.inf, 0, -1
    best = (signed(-1), signed(0), signed(0), signed(0), signed(0), signed(0))
    for index in range(table.offsets[slot["ship"] + 1] - 1, table.offsets[slot["ship"]] - 1, -1):
        option = table.options[unsigned(index)]
        if option["quay"] != quay:
            quay, nearby = option["quay"], _list_nearby(layout, option, table.changeover)
        ready = option["ready"]
        while ready < FAR:
            start, end, late = timing(option, table.windows, ready)
            cost = time_cost(option, start, end) + bias["penalty"] * late
            if cost > ceiling:
                break
            cost += bias["crane_price"] * option["cranes"] * option["handling"]
            if cost >= least:
                break
            beside, ready, cranes = _list_beside(layout, nearby, start, end + table.changeover)
            if cranes + option["cranes"] > option["pool"] and not (
                option["fixed"] or _has_cranes(layout, beside, option, start, end)
            ):
                continue
            score, split, x = _best_gap(layout, beside, option, least - cost, bias, random)
            if split >= 0:
                least, best = cost + score, (index, start, end, late, split, x)
    return _put(table, layout, number, best) if best[0] >= 0 else 0


@inline_kernel
def _list_nearby(layout: Layout, option: Record, changeover: int) -> int:
    """List in order the ships at an option's quay that have not gone when it is ready, and count them."""
    count = 0
    for number in layout.order:
        other = layout.slots[unsigned(number)]
        layout.nearby[unsigned(count)] = number
        count += (other["quay"] == option["quay"]) & (other["clear"] > option["ready"])
    return count


@inline_kernel
def _list_beside(layout: Layout, nearby: int, start: int, clear: int) -> tuple[int, int, int]:
    """List those that overlap a stay. Returns their count, when one first goes, and their cranes."""
    count, following, cranes = 0, FAR, 0
    for index in range(nearby):
        number = layout.nearby[unsigned(index)]
        other = layout.slots[unsigned(number)]
        layout.beside[unsigned(count)] = number
        count += (other["start"] < clear) & (other["clear"] > start)
    for index in range(count):
        other = layout.slots[unsigned(layout.beside[unsigned(index)])]
        following = min(
            following, other["end"] if other["cranes"] and other["end"] > start else other["clear"]
        )
        cranes += other["cranes"]
    return count, following, cranes


@inline_kernel
def _has_cranes(layout: Layout, beside: int, option: Record, start: int, end: int) -> bool:
    """Whether enough cranes are free throughout. Their use can rise only when a ship starts."""
    for index in range(beside if option["cranes"] else 0):
        time, used = max(start, layout.slots[unsigned(layout.beside[index])]["start"]), option["cranes"]
        for number in layout.beside[:beside]:
            other = layout.slots[unsigned(number)]
            used += other["cranes"] * ((other["start"] <= time) & (time < other["end"]))
        if time < end and used > option["pool"]:
            return False
    return True


@inline_kernel
def _best_gap(
    layout: Layout, beside: int, option: Record, least: float, bias: Record, random: RandomState
) -> tuple[float, int, int]:
    """The best score under `least`, how many ships beside then lie to the left (or -1), and the place."""
    slots, limits, chain = layout.slots, layout.limits, chain_of(option["cranes"], option["fixed"])
    high, high_crane = option["high"], option["pool"] - chain
    for split in range(beside, -1, -1):
        limits[unsigned(split), 0], limits[unsigned(split), 1] = high, high_crane
        if not split:
            break
        other = slots[unsigned(layout.beside[unsigned(split - 1)])]
        if other["size"]:
            high = min(high, other["highest"] - option["size"])
            high_crane = min(high_crane, other["highest_crane"] - chain)
    low, low_crane, best_split, best_x = option["low"], 0, -1, 0
    for split in range(beside + 1):
        high = limits[unsigned(split), 0]
        if low <= high and low_crane <= limits[unsigned(split), 1]:
            x = max(low, min(high, option["preferred"]))
            score = option["distance_cost"] * abs(x - option["preferred"])
            if score < least and (not beside or random_unit(random) >= bias["blink"]):
                if option["distance_cost"]:
                    score, x = _best_place(layout, beside, split, option, low, high)
                score += bias["noise"] * random_unit(random)
                if score < least:
                    least, best_split, best_x = score, split, x
        if split == beside:
            break
        other = slots[unsigned(layout.beside[unsigned(split)])]
        if other["size"]:
            low = max(low, other["lowest"] + other["size"])
            low_crane = max(low_crane, other["lowest_crane"] + other["chain"])
    return least, best_split, best_x


@inline_kernel
def _best_place(
    layout: Layout, beside: int, split: int, option: Record, low: int, high: int
) -> tuple[float, int]:
    """The least cost of distance in a gap, and its place. Of the ships pushed, only those beside count."""
    above, below = low, high
    for index in range(beside):
        other = layout.slots[unsigned(layout.beside[unsigned(index)])]
        if index < split:
            above = max(above, other["x"] + other["size"])
        else:
            below = min(below, other["x"] - option["size"])
    if above <= option["preferred"] <= below:
        return 0.0, option["preferred"]
    least, best = np.inf, 0
    for wanted in (above, below, option["preferred"]):
        x = max(low, min(high, wanted))
        cost = option["distance_cost"] * abs(x - option["preferred"])
        for index in range(beside if x < above or x > below else 0):
            other = layout.slots[unsigned(layout.beside[unsigned(index)])]
            pushed = (
                min(other["x"], x - other["size"]) if index < split else max(other["x"], x + option["size"])
            )
            cost += other["distance_cost"] * (
                abs(pushed - other["preferred"]) - abs(other["x"] - other["preferred"])
            )
        if cost < least:
            least, best = cost, x
    return least, best


@inline_kernel
def occupy(table: Options, slot: Record, index: int, start: int, end: int, x: int) -> None:
    """Fill in a free ship's slot for a stay, as if it were alone."""
    option = table.options[unsigned(index)]
    slot["option"], slot["quay"], slot["size"], slot["x"] = index, option["quay"], option["size"], x
    slot["start"], slot["end"], slot["clear"] = start, end, end + table.changeover
    slot["cranes"], slot["chain"] = option["cranes"], chain_of(option["cranes"], option["fixed"])
    slot["low"], slot["high"] = option["low"], option["high"]
    slot["low_crane"], slot["high_crane"] = 0, option["pool"] - slot["chain"]
    slot["preferred"], slot["distance_cost"] = option["preferred"], option["distance_cost"]
    slot["time_cost"] = time_cost(option, start, end)


@inline_kernel
def _put(table: Options, layout: Layout, number: int, choice: tuple[int, int, int, int, int, int]) -> int:
    index, start, end, late, split, x = choice
    slots, slot = layout.slots, layout.slots[unsigned(number)]
    lowest, lowest_crane, highest, highest_crane = 0, 0, FAR, FAR
    quay, clear = table.options[unsigned(index)]["quay"], end + table.changeover
    occupy(table, slot, index, start, end, x)
    for other_number in layout.order:
        other = slots[unsigned(other_number)]
        if (
            (other["quay"] == quay)
            & (other["start"] < clear)
            & (other["clear"] > start)
            & (other_number != number)
        ):
            split -= 1
            if not other["size"]:
                continue
            link(layout, number, other_number, split >= 0)
            if split >= 0:
                lowest = max(lowest, other["lowest"] + other["size"])
                lowest_crane = max(lowest_crane, other["lowest_crane"] + other["chain"])
            else:
                highest, highest_crane = (
                    min(highest, other["highest"]),
                    min(highest_crane, other["highest_crane"]),
                )
    slot["lowest"], slot["highest"] = max(slot["low"], lowest), min(slot["high"], highest - slot["size"])
    slot["lowest_crane"], slot["highest_crane"] = (
        lowest_crane,
        min(slot["high_crane"], highest_crane - slot["chain"]),
    )
    slot["late"] = late
    return make_way(slots, number) | 1 << number
