"""A rollout: simulating one future to its end under a dispatch rule, to cost a decision made now.

Minutes count from now. The rule repeatedly starts the pair of a ship and a berth with the least sum of start,
priority index and berth penalty, so it may leave a berth empty for a while to serve a better ship first.
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel
from terminal.model.view import START_CHANGE_MIN
from terminal.policies.rolling.beliefs.periods import departure, disruption_delay, next_berthing

CALL = np.dtype([("ship", "i8"), ("arrival", "f8"), ("factor", "f8")])
"""A ship in one future: its row, its true arrival, and its true handling as a multiple of the expected."""

SETTINGS = np.dtype(
    [
        ("duration", "f8"),  # no ship arrives after this
        ("review", "f8"),  # when an empty berth is next reconsidered, if nothing happens before
        ("patience", "f8"),  # the wait from which an hour costs more and more
        ("impatience", "f8"),  # how much more with each further minute
        ("ageing", "f8"),  # how fast a ship's priority index falls beyond `patience`
        ("urgency", "f8"),  # how far it falls as the slack runs out
        ("urgent_slack", "f8"),  # the slack at which that begins
        ("handling_share", "f8"),
        ("breach", "f8"),
        ("change", "f8"),
        ("left_out", "f8"),  # the weight of the waiting ships that the rollout leaves out
        ("congestion", "f8"),  # the cost to later ships of the squared work left at a future's end
    ]
)
"""The times, in minutes, and the rates of cost that hold for every ship of a rollout."""


class RolloutSetup(NamedTuple):
    """What all rollouts of one decision have in common.

    `handling` and `berth_penalty` have a row per ship and a column per berth, and are infinite where the ship
    may not lie. The penalty is how many minutes the rule would wait for the ship's best berth instead.
    """

    ships: RecordArray
    handling: Reals
    berth_penalty: Reals
    capacity_share: Reals  # each berth's share in serving later ships
    periods: RecordArray
    settings: RecordArray


@kernel
def roll_out(
    setup: RolloutSetup, calls: RecordArray, sequence: Integers, free: Reals, queue: Integers
) -> float:
    """The cost of a future, if the berths first serve a given sequence of ships, and then follow the rule.

    `sequence` has a column per berth. Its row 0 starts now; -1 stands for no ship. `calls` is in order of
    arrival, and begins with the waiting ships, each at the index of its row. `free` holds when each berth's
    present ship leaves, and is overwritten, as is `queue`.
    """
    cost, resume = 0.0, setup.settings[0]["review"]
    for index in range(len(calls)):
        queue[index] = index
        if 0 < calls[index]["arrival"] < resume:
            resume = calls[index]["arrival"]
    for berth in range(len(free)):
        if sequence[0, berth] >= 0:
            cost += serve(setup, calls[sequence[0, berth]], berth, free)
            queue[sequence[0, berth]] = -1
        if 0 < free[berth] < resume:
            resume = free[berth]
    for berth in range(len(free)):
        # Whatever does not start now waits for the next epoch.
        free[berth] = max(free[berth], resume)
        cost += _follow(setup, calls, sequence, berth, free, queue)
    count = 0
    for index in range(len(calls)):
        if queue[index] >= 0:
            queue[count] = index
            count += 1
    clock = resume
    for head in range(count):
        place, berth, clock = next_pair(setup, calls, queue[head:count], free, clock)
        cost += serve(setup, calls[queue[head + place]], berth, free)
        for index in range(head + place, head, -1):
            queue[index] = queue[index - 1]
    return cost + _cost_to_later_ships(setup, free)


@inline_kernel
def _follow(
    setup: RolloutSetup, calls: RecordArray, sequence: Integers, berth: int, free: Reals, queue: Integers
) -> float:
    """Serve a berth's later ships of a sequence and strike them off the queue, until one fails to come."""
    cost = 0.0
    for step in range(1, len(sequence)):
        ship, index = sequence[step, berth], 0
        if ship < 0:
            break
        while index < len(calls) and calls[index]["ship"] != ship:
            index += 1
        given_up = max(free[berth], setup.ships[ship]["arrival"] + setup.settings[0]["review"])
        if index == len(calls) or calls[index]["arrival"] > given_up:
            free[berth] = max(free[berth], setup.ships[ship]["arrival"])
            break
        cost += serve(setup, calls[index], berth, free)
        queue[index] = -1
    return cost


@kernel
def score_waiting(setup: RolloutSetup, scores: Reals) -> None:
    """Fill in what the rule makes of starting each of the first ships (row) at each berth (column) now."""
    for row in range(len(scores)):
        priority = _priority_after(setup.settings[0], setup.ships[row], -setup.ships[row]["arrival"])
        for berth in range(scores.shape[1]):
            scores[row, berth] = priority + setup.berth_penalty[row, berth]
            if scores[row, berth] < np.inf:
                scores[row, berth] += disruption_delay(setup.periods[berth], 0.0, setup.handling[row, berth])


@inline_kernel
def next_pair(
    setup: RolloutSetup, calls: RecordArray, queue: Integers, free: Reals, clock: float
) -> tuple[int, int, float]:
    """The rule's next pair, as a place in the queue and a berth, and the clock after it."""
    settings, berth_penalty = setup.settings[0], setup.berth_penalty
    earliest = free[0]
    for berth in range(1, len(free)):
        earliest = min(earliest, free[berth])
    clock = max(clock, earliest)
    disturbed = setup.periods.shape[1] > 0
    least, chosen, chosen_berth = np.inf, 0, 0
    for place in range(len(queue)):
        arrival, ship = calls[queue[place]]["arrival"], calls[queue[place]]["ship"]
        if arrival - settings["urgency"] >= least and arrival > clock:
            break
        priority = _priority_after(settings, setup.ships[ship], max(0.0, clock - arrival))
        if max(arrival, earliest) + priority >= least:
            continue
        for berth in range(len(free)):
            score = max(arrival, free[berth]) + priority + berth_penalty[ship, berth]
            if disturbed and score < least:
                score += disruption_delay(
                    setup.periods[berth], max(arrival, free[berth]), setup.handling[ship, berth]
                )
            if score < least:
                least, chosen, chosen_berth = score, place, berth
    return chosen, chosen_berth, max(clock, calls[queue[chosen]]["arrival"], free[chosen_berth])


@inline_kernel
def _priority_after(settings: RecordArray, ship: RecordArray, wait: float) -> float:
    """A ship's priority index. It falls after too long a wait, and while a limit is near but unbroken."""
    priority: float = ship["priority"] - settings["ageing"] * max(0.0, wait - settings["patience"])
    if 0 <= ship["slack"] - wait < settings["urgent_slack"]:
        priority -= settings["urgency"] * (1 - (ship["slack"] - wait) / settings["urgent_slack"])
    return priority


@inline_kernel
def serve(setup: RolloutSetup, call: RecordArray, berth: int, free: Reals) -> float:
    """Put a ship next at a berth, and return what its call costs."""
    settings, ship = setup.settings[0], setup.ships[call["ship"]]
    start = max(float(call["arrival"]), free[berth])
    handling = setup.handling[call["ship"], berth] * call["factor"]
    end = start + handling
    if setup.periods.shape[1]:
        start = next_berthing(setup.periods[berth], start)
        end = departure(setup.periods[berth], start, handling)
    free[berth] = end
    wait = start - call["arrival"]
    cost: float = ship["weight"] * (wait + settings["handling_share"] * (end - start))
    cost += settings["impatience"] / 2 * max(0.0, wait - settings["patience"]) ** 2
    cost += settings["breach"] * ((wait > ship["wait_limit"]) + (end - call["arrival"] > ship["stay_limit"]))
    if ship["promised_berth"] >= 0:
        shifted = abs(start - ship["promised_start"]) > START_CHANGE_MIN
        cost += settings["change"] * ((berth != ship["promised_berth"]) + shifted)
    return float(cost)


@inline_kernel
def _cost_to_later_ships(setup: RolloutSetup, free: Reals) -> float:
    """The price of berth time: work left at a future's end delays all who come until it is worked off."""
    settings = setup.settings[0]
    end = left = 0.0
    for berth in range(len(free)):
        end += setup.capacity_share[berth] * free[berth]
        left += setup.capacity_share[berth] * max(0.0, free[berth] - settings["duration"])
    cost: float = settings["left_out"] * end + settings["congestion"] * left**2
    return cost
