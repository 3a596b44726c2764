"""What each ship would choose if it were alone, and had to pay for what it takes."""

import math
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned
from optimizer.quays.bound.grid import Grid
from optimizer.quays.options import FAR, Options, time_cost


class Market(NamedTuple):
    """The prices that ships see, and what they take at those.

    Attributes:
        totals: By period and column, the price from time 0 until the period begins. For a point, that of all
            the quay's points below it.
        taken: By period and column, shares times time.
        metres, cranes, strip: Scratch: one option's totals by period, and one stay's by point.
    """

    totals: Reals
    taken: Reals
    metres: Reals
    cranes: Reals
    strip: Reals


def new_market(grid: Grid) -> Market:
    """With all prices at 0."""
    periods, columns = grid.room.shape
    lines = np.zeros(periods + 1), np.zeros(periods + 1), np.zeros(columns)
    return Market(np.zeros((periods + 1, columns)), np.zeros((periods, columns)), *lines)


@kernel
def choose(table: Options, grid: Grid, market: Market, ship: int, most_work: int) -> tuple[int, float, int]:
    """Let ships choose, from `ship` on. Returns the next ship, what they pay in all, and the work."""
    total, effort = 0.0, 0
    while ship < len(table.offsets) - 1 and effort < 100 * most_work:
        best, chosen, start, end, point = math.inf, -1, 0, 0, 0
        for index in range(table.offsets[ship], table.offsets[ship + 1]):
            cost, its_start, its_end, its_point, spent = _cheapest_stay(table, grid, market, index, best)
            effort += spent
            if cost < best:
                best, chosen, start, end, point = cost, index, its_start, its_end, its_point
        if chosen >= 0:
            effort += _take(table, grid, market.taken, chosen, start, end, point)
        total += best
        ship += 1
    return ship, total, 1 + effort // 100


@kernel
def _cheapest_stay(
    table: Options, grid: Grid, market: Market, index: int, best: float
) -> tuple[float, int, int, int, int]:
    """An option's least cost if below `best`, with its start, end and first point, and about the nanoseconds.

    The cost is linear in the start until the start, the end or the end of the changeover meets the edge of a
    period or of a window, or a time limit. So only such starts are tried.
    """
    option, windows, times = table.options[index], table.windows, grid.times
    columns = grid.columns[option["quay"]]
    start, handling = option["ready"], option["handling"]
    berthing = _first_from(windows[:, 1], signed(option["berthing"]), signed(option["berthing_stop"]), start)
    sailing = _first_from(windows[:, 1], signed(option["sailing"]), signed(option["sailing_stop"]), start)
    at_start = at_end = at_clear = known = _period(times, start)
    nearest = max(0, option["low"] - option["preferred"], option["preferred"] - option["high"])
    best_start, best_end, best_point, effort = 0, 0, 0, 60
    while True:
        berthing, start, last_start = _open(
            windows, option["berthing"], berthing, option["berthing_stop"], start
        )
        sailing, end, last_end = _open(
            windows, option["sailing"], sailing, option["sailing_stop"], start + handling
        )
        if start >= FAR or end >= FAR or end > option["latest"]:
            break
        cost = time_cost(option, start, end)
        if cost + option["distance_cost"] * nearest >= best:
            break
        clear = end + table.changeover
        at_start, at_end = _advance(times, at_start, start), _advance(times, at_end, end)
        at_clear = _advance(times, at_clear, clear)
        while known <= at_clear + 1:
            _weigh(grid, market, columns, index, known)
            known += 1
            effort += 4 + columns["points"] - columns["metres"]
        into_start, into_clear = _into(times, at_start, start), _into(times, at_clear, clear)
        cost += _at(market.metres, at_clear, into_clear) - _at(market.metres, at_start, into_start)
        if columns["cranes"] < columns["points"]:
            cost += _at(market.cranes, at_end, _into(times, at_end, end))
            cost -= _at(market.cranes, at_start, into_start)
        point = 0
        if columns["points"] < columns["stop"] and cost < best:
            stay = at_start, into_start, at_clear, into_clear
            extra, point, tried = _cheapest_place(option, columns, grid.place_step, market, stay, best - cost)
            cost += extra
            effort += 20 + 2 * tried
        if cost < best:
            best, best_start, best_end, best_point = cost, start, end, point
        effort += 16
        move = min(times[unsigned(at_start + 1)], last_start) - start
        if end > start + handling:  # it waits alongside, so its end stands still
            move = min(move, end - handling - start)
        else:
            move = min(move, min(times[unsigned(at_end + 1)], last_end, option["latest"]) - end)
            move = min(move, times[unsigned(at_clear + 1)] - clear)
            if end < option["due"]:
                move = min(move, option["due"] - end)
        if at_start == len(times) - 2:  # all is free from here on, and later is no cheaper
            break
        start += max(move, grid.time_step)
    return best, best_start, best_end, best_point, effort


@inline_kernel
def _cheapest_place(
    option: RecordArray,
    columns: RecordArray,
    place_step: int,
    market: Market,
    stay: tuple[int, float, int, float],
    ceiling: float,
) -> tuple[float, int, int]:
    """The least cost of distance and points if below `ceiling`, the first point, and the number tried.

    A ship pays for as many points as it covers wherever it lies.
    """
    at_start, into_start, at_clear, into_clear = stay
    spacing, preferred, rate = columns["spacing"], option["preferred"], option["distance_cost"]
    low, high, covered = option["low"], option["high"], option["size"] // spacing
    if ceiling < rate * FAR:
        reach = int(ceiling / rate) + 1
        low, high = max(low, preferred - reach), min(high, preferred + reach)
    if low > high:
        return math.inf, 0, 0
    first, last = (low + spacing - 1) // spacing, (high + spacing - 1) // spacing
    totals, strip = market.totals, market.strip
    for point in range(first, last + covered + 1):
        column = unsigned(columns["points"] + point)
        before, after = totals[unsigned(at_start), column], totals[unsigned(at_clear), column]
        before += into_start * (totals[unsigned(at_start + 1), column] - before)
        after += into_clear * (totals[unsigned(at_clear + 1), column] - after)
        strip[unsigned(point)] = after - before
    best, best_point = math.inf, first
    for point in range(first, last + 1):
        lowest, highest = max(low, (point - 1) * spacing + place_step), min(high, point * spacing)
        cost = rate * max(0, lowest - preferred, preferred - highest)
        cost += strip[unsigned(point + covered)] - strip[unsigned(point)]
        if cost < best:
            best, best_point = cost, point
    return best, best_point, last - first + covered // 2


@kernel
def _take(table: Options, grid: Grid, taken: Reals, index: int, start: int, end: int, point: int) -> int:
    """Add a stay to what is taken. Returns about the nanoseconds."""
    option, times = table.options[index], grid.times
    columns = grid.columns[option["quay"]]
    first_point = columns["points"] + point
    stop_point = min(columns["stop"], first_point + option["size"] // columns["spacing"])
    period, effort = _period(times, start), 40
    while times[period] < end + table.changeover:
        begin = max(start, times[period])
        lying = min(end + table.changeover, times[period + 1]) - begin
        working = max(0, min(end, times[period + 1]) - begin)
        for column in range(columns["metres"], columns["points"]):
            share = grid.shares[grid.first_share[index] + column - columns["metres"]]
            taken[period, column] += share * (lying if column < columns["cranes"] else working)
        for column in range(first_point, stop_point):
            taken[unsigned(period), unsigned(column)] += lying
        if period < grid.own[index, 1]:
            taken[period, grid.own[index, 0]] += lying
        period += 1
        effort += 25
    return effort


@inline_kernel
def _weigh(grid: Grid, market: Market, columns: RecordArray, index: int, period: int) -> None:
    """Note an option's totals for metres and for cranes, up to a period."""
    metres = market.totals[unsigned(min(period, grid.own[index, 1])), unsigned(grid.own[index, 0])]
    cranes, shift = 0.0, grid.first_share[index] - columns["metres"]
    for column in range(columns["metres"], columns["cranes"]):
        metres += grid.shares[unsigned(shift + column)] * market.totals[unsigned(period), unsigned(column)]
    for column in range(columns["cranes"], columns["points"]):
        cranes += grid.shares[unsigned(shift + column)] * market.totals[unsigned(period), unsigned(column)]
    market.metres[unsigned(period)], market.cranes[unsigned(period)] = metres, cranes


@inline_kernel
def _open(windows: Integers, first: int, window: int, stop: int, time: int) -> tuple[int, int, int]:
    """From `window` on, the first that is not over at `time`, when it can be used, and its end."""
    if first == stop:
        return window, time, FAR
    while window < stop and windows[unsigned(window), 1] < time:
        window += 1
    if window == stop:
        return window, FAR, FAR
    return window, max(time, windows[unsigned(window), 0]), windows[unsigned(window), 1]


@kernel
def _first_from(values: Integers, first: int, stop: int, value: int) -> int:
    """The first index in a range of sorted values that holds `value` or more, or else `stop`."""
    low, high = first, stop
    while low < high:
        middle = (low + high) >> 1
        if values[unsigned(middle)] < value:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def _period(times: Integers, time: int) -> int:
    return _first_from(times, signed(0), len(times), time + 1) - 1


@inline_kernel
def _advance(times: Integers, period: int, time: int) -> int:
    while times[unsigned(period + 1)] <= time:
        period += 1
    return period


@inline_kernel
def _into(times: Integers, period: int, time: int) -> float:
    """The share of a period that has passed."""
    begin = times[unsigned(period)]
    return 0.0 if time == begin else float((time - begin) / (times[unsigned(period + 1)] - begin))


@inline_kernel
def _at(totals: Reals, period: int, into: float) -> float:
    before: float = totals[unsigned(period)]
    return before + into * float(totals[unsigned(period + 1)] - before)
