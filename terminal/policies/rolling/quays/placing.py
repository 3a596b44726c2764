"""Where and when a ship can lie among the stays of one future. Minutes count from now.

The stays are kept in order of their lowest centimetre. Some may begin later, and so reserve their stretch.
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from terminal.policies.rolling.beliefs.periods import departure, next_berthing
from terminal.policies.rolling.quays import parameters

STAY = np.dtype(
    [("place", "i8"), ("low", "f8"), ("high", "f8"), ("start", "f8"), ("end", "f8"), ("cranes", "f8")]
)

SETTINGS = np.dtype(
    [
        ("duration", "f8"),  # no ship arrives after this
        ("review", "f8"),  # when ships that are kept waiting are next reconsidered, if nothing happens before
        ("approach", "f8"),
        ("changeover", "f8"),
        ("stay", "f8"),
        ("patience", "f8"),  # the wait from which an hour costs more and more
        ("impatience", "f8"),  # how much more with each further minute
        ("ageing", "f8"),
        ("reserving", "f8"),  # the wait after which a ship reserves a place
        ("slack_weight", "f8"),
        ("breach", "f8"),
        ("change", "f8"),
        ("left_out", "f8"),  # the weight of the waiting ships that the rollout leaves out
        ("congestion", "f8"),  # the cost to later ships of the squared work left at a future's end
        ("tide_from", "f8"),  # when the first step of the water begins
    ]
)
"""The times, in minutes, and the rates of cost that hold for every ship of a rollout."""


class QuaySetup(NamedTuple):
    """What all rollouts of one decision have in common.

    `ships` and `needs` have a row per ship, and `cranes`, `per_cm`, `per_crane` and `periods` one per place.
    `water` is the least depth of the channel during a passage that begins in each step of time.
    """

    ships: RecordArray
    needs: RecordArray
    options: RecordArray
    cranes: Reals
    per_cm: Reals
    per_crane: Reals
    periods: RecordArray
    water: Reals
    settings: RecordArray


@inline_kernel
def next_passage(setup: QuaySetup, water: float, time: float) -> float:
    """When a ship that needs this much water can next set out. Beyond what is known it always can."""
    if water == 0:
        return time
    begin = setup.settings[0]["tide_from"]
    first = step = max(0, int((time - begin) / parameters.TIDE_STEP_MIN))
    while step < len(setup.water) and setup.water[step] < water:
        step += 1
    return time if step == first else float(begin + step * parameters.TIDE_STEP_MIN)


@inline_kernel
def sailing(setup: QuaySetup, place: int, water: float, start: float, work: float) -> float:
    """When a ship sails that has this much undisturbed handling left at `start`."""
    end = departure(setup.periods[place], start, work) if setup.periods.shape[1] else start + work
    return next_passage(setup, water, end)


@kernel
def best_fit(
    setup: QuaySetup, stays: RecordArray, call: Record, time: float, chosen: Record, wanted: int, low: float
) -> int:
    """The option with which a ship would be done soonest if it began at `time`, or -1 if there is no room.

    Its stay is written to `chosen`. If an option is `wanted`, only that counts, at the centimetre `low`.
    """
    needs, best, least = setup.needs[call["ship"]], -1, np.inf
    first, stop = (needs["first"], needs["stop"]) if wanted < 0 else (wanted, wanted + 1)
    for index in range(first, stop):
        option = setup.options[index]
        place, work = option["place"], option["handling"] * call["factor"]
        if time + work >= least:
            continue
        if setup.periods.shape[1] and next_berthing(setup.periods[place], time) > time:
            continue
        end = sailing(setup, place, needs["water"], time, work)
        if (
            option["cranes"]
            and option["cranes"] + cranes_in_use(stays, place, time, end) > setup.cranes[place]
        ):
            continue
        bounds = (option["low"], option["high"]) if wanted < 0 else (low, low + option["size"])
        misfit, lowest = _best_gap(setup.settings[0], stays, option, bounds, time, end)
        # The gap decides only between options that are about as quick.
        if end + misfit / 64 < least:
            best, least = index, end + misfit / 64
            chosen["place"], chosen["low"], chosen["high"] = place, lowest, lowest + option["size"]
            chosen["start"], chosen["end"], chosen["cranes"] = time, end, option["cranes"]
    return best


@kernel
def earliest_fit(
    setup: QuaySetup, stays: RecordArray, call: Record, time: float, chosen: Record, wanted: int, low: float
) -> int:
    """As `best_fit`, at the first moment from `time` on at which the ship has water and room."""
    approach, water = setup.settings[0]["approach"], setup.needs[call["ship"]]["water"]
    while time < np.inf:
        time = max(time, next_passage(setup, water, time - approach) + approach)
        found = best_fit(setup, stays, call, time, chosen, wanted, low)
        if found >= 0:
            return found
        time = next_change(setup, stays, time)
    return -1


@inline_kernel
def next_change(setup: QuaySetup, stays: RecordArray, time: float) -> float:
    """The first moment after `time` at which cranes or metres get free, or a disruption ends."""
    changeover, first = setup.settings[0]["changeover"], np.inf
    for index in range(len(stays)):
        end = stays[index]["end"]
        if end <= time or not stays[index]["cranes"]:
            end += changeover
        if time < end < first:
            first = end
    for index in range(setup.periods.shape[1]):
        if setup.periods[0, index]["end"] > time:
            return min(first, float(setup.periods[0, index]["end"]))
    return first


@inline_kernel
def insert(stays: RecordArray, count: int, stay: Record) -> int:
    """Add a stay to the first `count`, and return their new number."""
    index = count
    while index and stays[index - 1]["low"] > stay["low"]:
        stays[index] = stays[index - 1]
        index -= 1
    stays[index] = stay
    return count + 1


@inline_kernel
def drop_past(stays: RecordArray, count: int, changeover: float, time: float) -> int:
    """Keep those of the first `count` stays that still matter at a time, and return their number."""
    kept = signed(0)
    for index in range(count):
        if stays[index]["end"] + changeover > time:
            stays[kept] = stays[index]
            kept += 1
    return kept


@inline_kernel
def cranes_in_use(stays: RecordArray, place: int, start: float, end: float) -> float:
    """The most that are in use at once during a span."""
    most = 0.0
    for index in range(-1, len(stays)):
        moment = start if index < 0 else stays[index]["start"]
        if index < 0 or start < moment < end:
            total = 0.0
            for stay in stays:
                if stay["place"] == place and stay["start"] <= moment < stay["end"]:
                    total += stay["cranes"]
            most = max(most, total)
    return most


@inline_kernel
def _best_gap(
    settings: Record,
    stays: RecordArray,
    option: Record,
    bounds: tuple[float, float],
    start: float,
    end: float,
) -> tuple[float, float]:
    """How badly the best place fits, in minutes, and its lowest centimetre. Infinitely if there is none."""
    changeover, size, (low, top) = settings["changeover"], option["size"], bounds
    least, lowest, below = np.inf, 0.0, end
    for index in range(len(stays) + 1):
        high, above, after = top, end, top
        if index < len(stays):
            stay = stays[index]
            if stay["place"] != option["place"] or stay["high"] <= max(low, stay["low"]):
                continue
            if stay["end"] + changeover <= start or stay["start"] >= end + changeover:
                continue
            if stay["low"] < top:
                high, above, after = stay["low"], stay["end"], stay["high"]
        if high - low >= size:
            slack = settings["slack_weight"] * settings["stay"] * (high - low - size) / size
            if slack + abs(below - end) < least:
                least, lowest = slack + abs(below - end), low
            if slack + abs(above - end) < least:
                least, lowest = slack + abs(above - end), high - size
        low, below = after, above
        if top - low < size:
            break
    return least, lowest
