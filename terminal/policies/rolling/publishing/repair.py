"""The plan to publish: feasible, near the forecast, and as little changed from the last as that allows.

A ship has a berth, a rank there and a start that it aims for, which those before it may push back. A local
search takes out one or two ships, and puts each back where the plan costs least. It begins with what the
ships were told and accepts only gains, without news only large ones, so it leaves its own result alone.
Minutes count from now.
"""

from typing import NamedTuple

import numpy as np

from optimizer.api import FORBIDDEN, UNPLANNED, WarmStart
from optimizer.kernels.arrays import Integers, Reals
from optimizer.kernels.compiling import inline_kernel, kernel
from terminal.policies.rolling import parameters
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.publishing.costs import SlotCosts, slot_cost

_LEAST_GAIN = 1e-6


class _Plan(NamedTuple):
    """The data of the search, and its state: each berth's ships as a linked list.

    `after` has an entry per ship and then one per berth, which heads its list; -1 ends a list. `after`,
    `berth` and `aim` have two rows, the plan and a copy to go back to.
    """

    costs: SlotCosts
    stays: Integers
    opens: Reals
    after: Integers
    berth: Integers
    aim: Reals


def repair(horizon: Horizon, costs: SlotCosts, starts: Starts, resume_min: int, *, news: bool) -> WarmStart:
    """A berth and a start for each ship. Those of the ships that start now mean nothing.

    Without `news`, the only news is what shows in the plan: a ship without a slot, or a slot that fails.
    """
    now, ships, count = horizon.view.now_min, costs.ships, len(horizon.ships)
    opens = (horizon.opens_after(starts, resume_min) - now).astype(np.float64)
    after = np.full((2, count + len(opens)), -1)
    plan = _Plan(costs, horizon.stays(), opens, after, np.full((2, count), -1), np.zeros((2, count)))
    times = np.where(ships["told_berth"] == UNPLANNED, costs.forecast.median, ships["told"])
    order = [ship for ship in times.argsort(kind="stable").tolist() if ship not in starts.values()]
    _search(plan, np.array(order, np.int64), _LEAST_GAIN if news else parameters.GAIN_WITHOUT_NEWS)
    return WarmStart(plan.berth[0], now + plan.aim[0].astype(np.int64))


@kernel
def _search(plan: _Plan, order: Integers, least_gain: float) -> None:
    """Plan these ships, which are in order of time, and leave each one's start as its aim."""
    count = len(plan.costs.ships)
    for ship in order[::-1]:
        berth = plan.costs.ships[ship]["told_berth"]
        if berth != UNPLANNED and plan.stays[ship, berth] != FORBIDDEN:
            _link(plan, ship, berth, count + berth, plan.costs.ships[ship]["told"])
    for ship in order:
        own = plan.costs.ships[ship]
        if plan.berth[0, ship] < 0:
            _insert(plan, ship)
        if own["told_berth"] == UNPLANNED or not own["told_from"] == _start(plan, ship) == own["told_to"]:
            least_gain = _LEAST_GAIN
    for _ in range(parameters.REPAIR_ROUNDS):
        improved = False
        for place in range(len(order)):
            if _regret(plan, order[place]) < parameters.LEAST_REGRET:
                continue
            first = max(0, place - parameters.REPAIR_NEIGHBOURS)
            for other in order[first : place + parameters.REPAIR_NEIGHBOURS + 1]:
                improved |= _reinsert(plan, order[place], other, least_gain)
        if not improved:
            break
    for ship in order:
        plan.aim[0, ship] = _start(plan, ship)


@kernel
def _start(plan: _Plan, ship: int) -> float:
    berth = plan.berth[0, ship]
    other, start, free = len(plan.costs.ships) + berth, 0.0, plan.opens[berth]
    while other != ship:
        other = plan.after[0, other]
        start = max(free, plan.costs.ships[other]["ready"], plan.aim[0, other])
        free = start + plan.stays[other, berth]
    return start


@kernel
def _regret(plan: _Plan, ship: int) -> float:
    """How much less a ship's slot could cost if no other ship were in the way."""
    ships, berth = plan.costs.ships, plan.berth[0, ship]
    start = _start(plan, ship)
    cost = least = slot_cost(plan.costs, ship, berth, start, start + plan.stays[ship, berth])
    for berth in range(len(plan.opens)):
        if plan.stays[ship, berth] != FORBIDDEN:
            for aim in _aims(plan, ship, np.inf):
                start = max(plan.opens[berth], ships[ship]["ready"], aim)
                least = min(least, slot_cost(plan.costs, ship, berth, start, start + plan.stays[ship, berth]))
    return cost - least


@inline_kernel
def _aims(plan: _Plan, ship: int, last_start: float) -> tuple[float, float, float, float]:
    """The starts worth trying: as told, the likeliest, and near that as a new ETA or the gap allows."""
    own, likeliest = plan.costs.ships[ship], plan.costs.forecast.likeliest[ship]
    following_eta = min(max(likeliest, own["told_from"]), own["told_to"])
    return own["told"], likeliest, following_eta, min(likeliest, last_start)


@kernel
def _reinsert(plan: _Plan, ship: int, other: int, least_gain: float) -> bool:
    """Take out two ships, which may be the same, and put them back in this order if that gains enough."""
    _copy(plan, 0, 1)
    change = _remove(plan, ship)
    if other != ship:
        change += _remove(plan, other)
    change += _insert(plan, ship)
    if other != ship:
        change += _insert(plan, other)
    if change > -least_gain:
        _copy(plan, 1, 0)
    return change <= -least_gain


@inline_kernel
def _copy(plan: _Plan, source: int, target: int) -> None:
    for index in range(plan.after.shape[1]):
        plan.after[target, index] = plan.after[source, index]
    for ship in range(len(plan.costs.ships)):
        plan.berth[target, ship], plan.aim[target, ship] = plan.berth[source, ship], plan.aim[source, ship]


@inline_kernel
def _link(plan: _Plan, ship: int, berth: int, before: int, aim: float) -> None:
    plan.after[0, ship], plan.after[0, before] = plan.after[0, before], ship
    plan.berth[0, ship], plan.aim[0, ship] = berth, aim


@kernel
def _remove(plan: _Plan, ship: int) -> float:
    """Take a ship out, and return by how much the plan's cost changes."""
    berth = plan.berth[0, ship]
    before = head = len(plan.costs.ships) + berth
    cost = _cost_from(plan, plan.after[0, head], berth, plan.opens[berth])
    while plan.after[0, before] != ship:
        before = plan.after[0, before]
    plan.after[0, before] = plan.after[0, ship]
    return _cost_from(plan, plan.after[0, head], berth, plan.opens[berth]) - cost


@kernel
def _insert(plan: _Plan, ship: int) -> float:
    """Put a ship where it adds least, and return that."""
    own = plan.costs.ships[ship]
    least, best_berth, best_before, best_aim = np.inf, 0, 0, 0.0
    for berth in range(len(plan.opens)):
        stay = plan.stays[ship, berth]
        before, free = len(plan.costs.ships) + berth, plan.opens[berth]
        while stay != FORBIDDEN and plan.costs.berth_cost[ship, berth] - own["chance_gain"] < least:
            following = plan.after[0, before]
            next_start = tried = np.inf
            if following >= 0:
                next_start = max(free, plan.costs.ships[following]["ready"], plan.aim[0, following])
            for aim in _aims(plan, ship, next_start - stay):
                start = max(free, own["ready"], aim)
                if start == tried:
                    continue
                tried = start
                cost = slot_cost(plan.costs, ship, berth, start, start + stay)
                if cost < least and start + stay > next_start:
                    cost += _cost_from(plan, following, berth, start + stay)
                    cost -= _cost_from(plan, following, berth, free)
                if cost < least:
                    least, best_berth, best_before, best_aim = cost, berth, before, aim
            if following < 0:
                break
            before, free = following, next_start + plan.stays[following, berth]
    _link(plan, ship, best_berth, best_before, best_aim)
    return least


@inline_kernel
def _cost_from(plan: _Plan, ship: int, berth: int, free: float) -> float:
    """The cost of a berth's ships from this one on, if the berth is free for it at this time."""
    cost = 0.0
    while ship >= 0:
        start = max(free, plan.costs.ships[ship]["ready"], plan.aim[0, ship])
        free = start + plan.stays[ship, berth]
        cost += slot_cost(plan.costs, ship, berth, start, free)
        ship = plan.after[0, ship]
    return cost
