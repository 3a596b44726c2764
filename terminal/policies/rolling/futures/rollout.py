"""Playing one future out to its end under a dispatch rule, to see what a decision now would cost.

Minutes count from now. The rule repeatedly starts the pair of a ship and a berth with the least
`start + key + detour`, so it may leave a berth empty for a short while to serve a better ship first.
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel
from terminal.policies.rolling.beliefs.periods import departure, next_berthing, stall
from terminal.simulation.records import START_CHANGE_MIN

SHIP = np.dtype(
    [
        ("arrival", "f8"),
        ("eta_row", "i8"),  # into the table of ETA errors
        ("weight", "f8"),
        ("spread", "f8"),  # the standard deviation of the logarithm of the true handling time
        ("wait_limit", "f8"),
        ("stay_limit", "f8"),  # the latest departure, from the arrival
        ("promised_berth", "i8"),
        ("promised_start", "f8"),
        ("key", "f8"),  # the rule serves ships of low key first
        ("slack", "f8"),  # the longest wait that breaks no limit
    ]
)
VISIT = np.dtype([("ship", "i8"), ("arrival", "f8"), ("factor", "f8")])
"""A ship in one future: its row, its true arrival, and its true handling as a multiple of the expected."""

TERMS = np.dtype(
    [
        ("horizon", "f8"),  # no ship arrives after this
        ("review", "f8"),  # when an empty berth is next reconsidered, if nothing happens before
        ("patience", "f8"),  # the wait from which an hour costs more and more
        ("impatience", "f8"),  # how much more with each further minute
        ("ageing", "f8"),  # how fast a ship's key falls beyond `patience`
        ("urgency", "f8"),  # how far it falls as the slack runs out
        ("alarm", "f8"),  # the slack at which that begins
        ("handling_share", "f8"),
        ("breach", "f8"),
        ("change", "f8"),
        ("left_out", "f8"),  # the weight of the waiting ships that are not played out
        ("congestion", "f8"),  # the cost to later ships of the squared work left at the horizon
    ]
)


class Stage(NamedTuple):
    """What all futures have in common. `handling` and `detour` are infinite where a ship may not lie."""

    ships: RecordArray
    handling: Reals
    detour: Reals
    worth: Reals  # each berth's share in serving later ships
    stretches: RecordArray
    terms: RecordArray


@kernel
def play(stage: Stage, visits: RecordArray, course: Integers, free: Reals, queue: Integers) -> float:
    """The cost of a future, if each berth (column) first serves the ships of a course, and then the rule.

    Row 0 of the course starts now; -1 stands for no ship. `visits` is in order of arrival, and begins with
    the waiting ships, each at the index of its row. `free` holds when each berth's present ship leaves, and
    is overwritten, as is `queue`.
    """
    cost, resume = 0.0, stage.terms[0]["review"]
    for index in range(len(visits)):
        queue[index] = index
        if 0 < visits[index]["arrival"] < resume:
            resume = visits[index]["arrival"]
    for berth in range(len(free)):
        if course[0, berth] >= 0:
            cost += _serve(stage, visits[course[0, berth]], berth, free)
            queue[course[0, berth]] = -1
        if 0 < free[berth] < resume:
            resume = free[berth]
    for berth in range(len(free)):
        # Whatever does not start now waits for the next epoch.
        free[berth] = max(free[berth], resume)
        cost += _follow(stage, visits, course, berth, free, queue)
    count = 0
    for index in range(len(visits)):
        if queue[index] >= 0:
            queue[count] = index
            count += 1
    clock = resume
    for head in range(count):
        place, berth, clock = _choose(stage, visits, queue[head:count], free, clock)
        cost += _serve(stage, visits[queue[head + place]], berth, free)
        for index in range(head + place, head, -1):
            queue[index] = queue[index - 1]
    return cost + _cost_to_later_ships(stage, free)


@inline_kernel
def _follow(
    stage: Stage, visits: RecordArray, course: Integers, berth: int, free: Reals, queue: Integers
) -> float:
    """Serve a berth's later ships of a course and strike them from the queue, until one fails to come."""
    cost = 0.0
    for step in range(1, len(course)):
        ship, index = course[step, berth], 0
        if ship < 0:
            break
        while index < len(visits) and visits[index]["ship"] != ship:
            index += 1
        given_up = max(free[berth], stage.ships[ship]["arrival"] + stage.terms[0]["review"])
        if index == len(visits) or visits[index]["arrival"] > given_up:
            free[berth] = max(free[berth], stage.ships[ship]["arrival"])
            break
        cost += _serve(stage, visits[index], berth, free)
        queue[index] = -1
    return cost


@kernel
def score_waiting(stage: Stage, scores: Reals) -> None:
    """Fill in what the rule makes of starting each of the first ships (row) at each berth (column) now."""
    for row in range(len(scores)):
        key = _key_after(stage.terms[0], stage.ships[row], -stage.ships[row]["arrival"])
        for berth in range(scores.shape[1]):
            scores[row, berth] = key + stage.detour[row, berth]
            if scores[row, berth] < np.inf:
                scores[row, berth] += stall(stage.stretches[berth], 0.0, stage.handling[row, berth])


@inline_kernel
def _choose(
    stage: Stage, visits: RecordArray, queue: Integers, free: Reals, clock: float
) -> tuple[int, int, float]:
    """The rule's next pair, as a place in the queue and a berth, and the clock after it."""
    terms, detour = stage.terms[0], stage.detour
    earliest = free[0]
    for berth in range(1, len(free)):
        earliest = min(earliest, free[berth])
    clock = max(clock, earliest)
    disturbed = stage.stretches.shape[1] > 0
    least, chosen, chosen_berth = np.inf, 0, 0
    for place in range(len(queue)):
        arrival, ship = visits[queue[place]]["arrival"], visits[queue[place]]["ship"]
        if arrival - terms["urgency"] >= least and arrival > clock:
            break
        key = _key_after(terms, stage.ships[ship], max(0.0, clock - arrival))
        if max(arrival, earliest) + key >= least:
            continue
        for berth in range(len(free)):
            score = max(arrival, free[berth]) + key + detour[ship, berth]
            if disturbed and score < least:
                score += stall(stage.stretches[berth], max(arrival, free[berth]), stage.handling[ship, berth])
            if score < least:
                least, chosen, chosen_berth = score, place, berth
    return chosen, chosen_berth, max(clock, visits[queue[chosen]]["arrival"], free[chosen_berth])


@inline_kernel
def _key_after(terms: RecordArray, ship: RecordArray, wait: float) -> float:
    """A ship's key, which falls once it has waited too long, and while a limit is near but not yet broken."""
    key: float = ship["key"] - terms["ageing"] * max(0.0, wait - terms["patience"])
    if 0 <= ship["slack"] - wait < terms["alarm"]:
        key -= terms["urgency"] * (1 - (ship["slack"] - wait) / terms["alarm"])
    return key


@inline_kernel
def _serve(stage: Stage, visit: RecordArray, berth: int, free: Reals) -> float:
    """Put a ship next at a berth, and return what its call costs."""
    terms, ship = stage.terms[0], stage.ships[visit["ship"]]
    start = max(float(visit["arrival"]), free[berth])
    handling = stage.handling[visit["ship"], berth] * visit["factor"]
    end = start + handling
    if stage.stretches.shape[1]:
        start = next_berthing(stage.stretches[berth], start)
        end = departure(stage.stretches[berth], start, handling)
    free[berth] = end
    wait = start - visit["arrival"]
    cost: float = ship["weight"] * (wait + terms["handling_share"] * (end - start))
    cost += terms["impatience"] / 2 * max(0.0, wait - terms["patience"]) ** 2
    cost += terms["breach"] * ((wait > ship["wait_limit"]) + (end - visit["arrival"] > ship["stay_limit"]))
    if ship["promised_berth"] >= 0:
        shifted = abs(start - ship["promised_start"]) > START_CHANGE_MIN
        cost += terms["change"] * ((berth != ship["promised_berth"]) + shifted)
    return float(cost)


@inline_kernel
def _cost_to_later_ships(stage: Stage, free: Reals) -> float:
    """The price of berth time: work left at the horizon delays all who come until it is worked off."""
    terms = stage.terms[0]
    end = left = 0.0
    for berth in range(len(free)):
        end += stage.worth[berth] * free[berth]
        left += stage.worth[berth] * max(0.0, free[berth] - terms["horizon"])
    cost: float = terms["left_out"] * end + terms["congestion"] * left**2
    return cost
