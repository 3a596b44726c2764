"""Choosing berths on sampled futures for the ships that are about to freeze, since these will be binding."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from optimizer.api import FORBIDDEN, Schedule
from optimizer.kernels.arrays import Integers
from terminal.model.view import Slot
from terminal.policies.rolling import parameters
from terminal.policies.rolling.futures.candidates import sequence_of
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.planning.subproblems import Subproblem
from terminal.policies.rolling.publishing.costs import SlotCosts

Turns = list[tuple[int, int]]
"""Pairs of a berth and a ship, in the order of service."""


def choose_turns(
    horizon: Horizon,
    commitments: Commitments,
    subproblem: Subproblem,
    schedule: Schedule,
    starts: Starts,
    freeze_min: int,
    best_of: Callable[[Integers], int],
) -> Turns:
    """The turns of the frozen ships and of those about to be: the swarm's, or variants that do better."""
    until_min = horizon.view.now_min + freeze_min + parameters.FREEZE_MARGIN_MIN
    ships = [ship for ship in subproblem.members.tolist() if ship not in starts.values()]
    ships.sort(key=schedule.start.item)
    turns = [
        (schedule.berth.item(ship), ship)
        for ship in ships
        if commitments.frozen[ship] or schedule.start[ship] <= until_min
    ]
    ready = [ship for ship in ships if horizon.arrival[ship] <= until_min]
    berths = subproblem.group.berths.tolist()
    for _ in range(parameters.FREEZE_ROUNDS):
        variants = [turns] + [
            variant
            for variant in _variants(turns, ready, berths, commitments)
            if all(horizon.handling.item(ship, berth) != FORBIDDEN for berth, ship in variant)
            and _fits_a_sequence(variant)
        ]
        if not (best := best_of(np.array([sequence_of(subproblem, starts, own) for own in variants]))):
            break
        turns = variants[best]
    return turns


def settle(costs: SlotCosts, commitments: Commitments, turns: Turns, freeze_min: int) -> None:
    """Make the plan give these ships their berths at times that can be kept, and freeze no others yet."""
    ships, forecast, later = costs.ships, costs.forecast, ~commitments.frozen
    for berth, ship in turns:
        if later[ship]:
            later[ship] = False
            promise = forecast.median[ship] + round(parameters.PROMISE_SPREADS * forecast.spread[ship])
            forecast.median[ship] = forecast.likeliest[ship] = promise
            ships["error_cost"][ship] = parameters.PROMISE_ERROR_COST
            costs.berth_cost[ship, berth] -= parameters.SETTLED_BERTH_GAIN
    ships["ready"][later] = np.maximum(ships["ready"][later], freeze_min + parameters.FREEZE_MARGIN_MIN)


def next_freeze_min(plan: list[Slot], now_min: int, freeze_min: int) -> int | None:
    """The last minute to plan again before a ship freezes whose berth is not settled."""
    unsettled_from = now_min + freeze_min + parameters.FREEZE_MARGIN_MIN
    return min(
        (slot.start_min - freeze_min - 1 for slot in plan if slot.start_min >= unsettled_from), default=None
    )


def _fits_a_sequence(turns: Turns) -> bool:
    return max(Counter(berth for berth, _ in turns).values()) <= parameters.SEQUENCE_SHIPS


def _variants(turns: Turns, ready: list[int], berths: list[int], commitments: Commitments) -> Iterator[Turns]:
    """The turns with a ship that is not frozen moved, replaced by another, or exchanged with another."""
    open_places = [place for place, (_, ship) in enumerate(turns) if not commitments.frozen[ship]]
    planned = {ship for _, ship in turns}
    for place in open_places:
        (berth, ship), before, after = turns[place], turns[:place], turns[place + 1 :]
        yield from ([*before, *after, (other, ship)] for other in berths if other != berth)
        yield from ([*before, (berth, other), *after] for other in ready if other not in planned)
    for one, other in combinations(open_places, 2):
        variant = turns.copy()
        variant[one], variant[other] = (turns[one][0], turns[other][1]), (turns[other][0], turns[one][1])
        yield variant
