"""A rollout on quays: simulating one future to its end under a dispatch rule, to cost a decision made now.

Minutes count from now. At each event the rule goes through the queue by priority, and starts each ship that
fits, unless waiting for more cranes gets it away sooner. A ship that has waited long reserves a place.
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from terminal.model.view import PLACE_CHANGE_M, START_CHANGE_MIN
from terminal.policies.rolling.quays.placing import (
    QuaySetup,
    best_fit,
    drop_past,
    earliest_fit,
    insert,
    next_change,
    next_passage,
    sailing,
)

STEP = np.dtype([("ship", "i8"), ("option", "i8"), ("low", "f8"), ("start", "f8"), ("given_up", "f8")])
"""A ship of a candidate's sequence, its place, and its earliest start: 0 for one that starts now.

If it has not come by `given_up`, the rule takes over. The ship -1 ends the sequence.
"""


class Scratch(NamedTuple):
    """The arrays that a rollout writes to. `left` holds the work that is left at the future's end."""

    stays: RecordArray
    chosen: RecordArray
    queue: Integers
    served: Integers
    left: Reals


@kernel
def roll_out(
    setup: QuaySetup, calls: RecordArray, sequence: RecordArray, scratch: Scratch, count: int
) -> float:
    """The cost of a future, if a given sequence of ships is served first, and the rest by the rule.

    `calls` is in order of arrival. The first `count` of the scratch's stays are there from the outset.
    """
    settings, stays, chosen = setup.settings[0], scratch.stays, scratch.chosen[0]
    cost, scratch.left[0] = 0.0, 0.0
    resume = min(settings["review"], next_change(setup, stays[:count], 0.0))
    for index in range(len(calls)):
        scratch.served[index] = 0
        if calls[index]["arrival"] + settings["approach"] > 0:
            resume = min(resume, calls[index]["arrival"] + settings["approach"])
    for step in sequence:
        if step["ship"] < 0:
            break
        index = 0
        while index < len(calls) and calls[index]["ship"] != step["ship"]:
            index += 1
        if index == len(calls) or calls[index]["arrival"] > step["given_up"]:
            break
        call = calls[index]
        if step["start"] == 0:
            option, water = setup.options[step["option"]], setup.needs[step["ship"]]["water"]
            end = sailing(setup, option["place"], water, 0.0, option["handling"] * call["factor"])
            chosen["place"], chosen["low"], chosen["high"] = (
                option["place"],
                step["low"],
                step["low"] + option["size"],
            )
            chosen["start"], chosen["end"], chosen["cranes"] = 0.0, end, option["cranes"]
        else:
            # Whatever does not start now waits for the next epoch.
            ready = max(resume, step["start"], call["arrival"] + settings["approach"])
            if earliest_fit(setup, stays[:count], call, ready, chosen, step["option"], step["low"]) < 0:
                continue
        cost += _serve(setup, call, chosen, scratch)
        count, scratch.served[index] = insert(stays, count, chosen), 1
    cost += _dispatch(setup, calls, scratch, count, resume)
    return float(cost + settings["congestion"] * scratch.left[0] ** 2)


@kernel
def _dispatch(setup: QuaySetup, calls: RecordArray, scratch: Scratch, count: int, time: float) -> float:
    """Serve the ships that are not served yet by the rule, from a time on, and return what they cost."""
    settings, stays, queue, chosen = setup.settings[0], scratch.stays, scratch.queue, scratch.chosen[0]
    cost, come, queued, approach = 0.0, signed(0), signed(0), settings["approach"]
    while (queued or come < len(calls)) and time < np.inf:
        while come < len(calls) and (scratch.served[come] or calls[come]["arrival"] + approach <= time):
            if not scratch.served[come]:
                queued = _enqueue(setup, calls, queue, queued, come)
            come += 1
        count = drop_past(stays, count, settings["changeover"], time)
        upcoming = calls[come]["arrival"] + approach if come < len(calls) else np.inf
        kept = signed(0)
        for position in range(queued):
            call = calls[queue[position]]
            found, opens = _try(setup, stays[:count], call, time, scratch.chosen)
            if found:
                cost += _serve(setup, call, chosen, scratch)
                count = insert(stays, count, chosen)
            else:
                queue[kept], kept = queue[position], kept + 1
                upcoming = min(upcoming, opens) if opens > time else upcoming
        queued = kept
        time = min(upcoming, next_change(setup, stays[:count], time)) if queued else upcoming
    return cost


@inline_kernel
def _enqueue(setup: QuaySetup, calls: RecordArray, queue: Integers, queued: int, new: int) -> int:
    ageing, position = setup.settings[0]["ageing"], queued
    own = setup.ships[calls[new]["ship"]]["priority"] + ageing * calls[new]["arrival"]
    while position:
        other = calls[queue[position - 1]]
        if setup.ships[other["ship"]]["priority"] + ageing * other["arrival"] <= own:
            break
        queue[position], position = queue[position - 1], position - 1
    queue[position] = new
    return queued + 1


@inline_kernel
def _try(
    setup: QuaySetup, stays: RecordArray, call: Record, time: float, chosen: RecordArray
) -> tuple[bool, float]:
    """Whether the rule gives a ship a stay now, which is then `chosen[0]`, and when it has water."""
    settings, needs = setup.settings[0], setup.needs[call["ship"]]
    reserving = min(settings["reserving"], setup.ships[call["ship"]]["slack"] - settings["stay"])
    if time - call["arrival"] > reserving:
        return earliest_fit(setup, stays, call, time, chosen[0], signed(-1), 0.0) >= 0, time
    sets_out = time - settings["approach"]
    passage = next_passage(setup, needs["water"], sets_out)
    if passage > sets_out + 1e-6:
        return False, passage + settings["approach"]
    found = best_fit(setup, stays, call, time, chosen[0], signed(-1), 0.0)
    if found > needs["first"] and chosen[0]["cranes"]:
        quickest = setup.options[needs["first"]]["handling"] * call["factor"]
        later = next_change(setup, stays, time)
        while later + quickest < chosen[0]["end"]:
            fits = best_fit(setup, stays, call, later, chosen[1], signed(-1), 0.0) >= 0
            if fits and chosen[1]["end"] < chosen[0]["end"]:
                return False, time
            later = next_change(setup, stays, later)
    return found >= 0, time


@inline_kernel
def _serve(setup: QuaySetup, call: Record, stay: Record, scratch: Scratch) -> float:
    """What a call costs with this stay."""
    settings, ship, place = setup.settings[0], setup.ships[call["ship"]], stay["place"]
    wait, turnaround = stay["start"] - call["arrival"], stay["end"] - call["arrival"]
    share = (stay["high"] - stay["low"]) * setup.per_cm[place] + stay["cranes"] * setup.per_crane[place]
    scratch.left[0] += share * max(0.0, stay["end"] - max(stay["start"], settings["duration"]))
    cost: float = ship["weight"] * turnaround + settings["left_out"] * share * (stay["end"] - stay["start"])
    cost += settings["impatience"] / 2 * max(0.0, wait - settings["patience"]) ** 2
    cost += settings["breach"] * ((wait > ship["wait_limit"]) + (turnaround > ship["stay_limit"]))
    if ship["promised_berth"] >= 0:
        away = abs(stay["low"] - setup.needs[call["ship"]]["promised_cm"]) > 100 * PLACE_CHANGE_M
        shifted = abs(stay["start"] - ship["promised_start"]) > START_CHANGE_MIN
        cost += settings["change"] * ((away or place != ship["promised_berth"]) + shifted)
    return float(cost)
