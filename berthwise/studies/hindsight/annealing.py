"""Simulated annealing of a whole schedule under the true disruptions, of which the optimizer knows nothing.

Each berth's ships form a ring. Nodes 0 to n - 1 are the ships in order of arrival; node n + k heads berth k.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel
from optimizer.kernels.randomness import RandomState, random_below, random_state, random_unit
from terminal.policies.rolling.beliefs.periods import departure, next_berthing

_NODE = np.dtype([("before", "i8"), ("after", "i8"), ("berth", "i8"), ("arrival", "f8"), ("end", "f8")])
_MOVES_PER_CALL = 50_000  # so that Ctrl-C is seen


class AnnealingParameters(NamedTuple):
    """The tuned constants of the annealing. Temperatures are in mean handling times."""

    rounds: int = 60
    """How many temperatures there are, falling geometrically from the first to the last."""
    first_temperature: float = 0.25
    last_temperature: float = 0.005
    moves_per_ship: int = 40
    """The moves tried at each temperature."""
    neighbours_per_berth: int = 4
    """How far apart two ships of a move may be, in order of arrival."""


_PARAMETERS = AnnealingParameters()


def anneal(
    arrival: Integers, handling: Integers, periods: RecordArray, queues: list[list[int]], seed: int
) -> list[list[int]]:
    """The ships of each berth in order, with a total turnaround no greater than that of `queues`."""
    ships, random = len(arrival), random_state(seed)
    nodes = np.zeros(ships + len(queues), _NODE)
    nodes["arrival"][:ships] = arrival
    for berth, queue in enumerate(queues):
        ring = np.array([ships + berth, *queue])
        nodes["before"][ring], nodes["after"][ring], nodes["berth"][ring] = (
            np.roll(ring, 1),
            np.roll(ring, -1),
            berth,
        )
    _time_all(nodes, handling, periods)
    best, scale = nodes.copy(), handling[handling != FORBIDDEN].mean()
    temperatures = np.geomspace(
        _PARAMETERS.first_temperature, _PARAMETERS.last_temperature, _PARAMETERS.rounds
    )
    for temperature in temperatures.round(6).tolist():
        for left in range(_PARAMETERS.moves_per_ship * ships, 0, -_MOVES_PER_CALL):
            _try_moves(nodes, handling, periods, temperature * scale, min(left, _MOVES_PER_CALL), random)
        if nodes["end"].sum() < best["end"].sum():
            best = nodes.copy()
    order = np.lexsort((best["arrival"][:ships], best["end"][:ships]))
    return [order[best["berth"][order] == berth].tolist() for berth in range(len(queues))]


@kernel
def _time_all(nodes: RecordArray, handling: Integers, periods: RecordArray) -> None:
    for berth in range(handling.shape[1]):
        _retime(nodes, handling, periods, nodes[len(handling) + berth]["after"])


@kernel
def _try_moves(
    nodes: RecordArray,
    handling: Integers,
    periods: RecordArray,
    temperature: float,
    moves: int,
    random: RandomState,
) -> None:
    """Swap two ships that arrive at about the same time, or move one to just before or after the other."""
    ships, berths = handling.shape
    for _ in range(moves):
        reach = 1 + random_below(random, _PARAMETERS.neighbours_per_berth * berths)
        ship, kind = random_below(random, ships), random_below(random, 4)
        other = ship + random_below(random, 2 * reach + 1) - reach
        if not 0 <= other < ships or other == ship or handling[ship, nodes[other]["berth"]] == FORBIDDEN:
            continue
        home, place = nodes[ship]["before"], other if kind == 0 else nodes[other]["before"]
        swap = kind > 1 and home != other
        if place == ship or (swap and handling[other, nodes[ship]["berth"]] == FORBIDDEN):
            continue
        change = _move(nodes, handling, periods, ship, place, other if swap else -1, home)
        if change > -temperature * math.log(1 - random_unit(random)):
            _move(nodes, handling, periods, ship, home, other if swap else -1, place)


@inline_kernel
def _move(
    nodes: RecordArray,
    handling: Integers,
    periods: RecordArray,
    ship: int,
    place: int,
    other: int,
    its_place: int,
) -> float:
    """Put a ship after a node, and perhaps another after another. Returns the change in total turnaround."""
    first = second = _relink(nodes, ship, place)
    if other >= 0:
        second = _relink(nodes, other, its_place)
    last = other if other >= 0 else ship
    change = 0.0
    for node in (ship, last, nodes[ship]["after"], nodes[last]["after"], first, second):
        change += _retime(nodes, handling, periods, node)
    return change


@inline_kernel
def _relink(nodes: RecordArray, ship: int, place: int) -> int:
    """Returns the node that followed the ship before."""
    node = nodes[ship]
    followed: int = node["after"]
    nodes[node["before"]]["after"], nodes[followed]["before"] = followed, node["before"]
    node["before"], node["after"], node["berth"] = place, nodes[place]["after"], nodes[place]["berth"]
    nodes[node["after"]]["before"] = nodes[place]["after"] = ship
    return followed


@kernel
def _retime(nodes: RecordArray, handling: Integers, periods: RecordArray, ship: int) -> float:
    """Mend the ends from a ship on, until one stays as it was. Returns the sum of their changes."""
    change, berth = 0.0, nodes[ship]["berth"]
    while ship < len(handling):
        node = nodes[ship]
        ready = max(node["arrival"], nodes[node["before"]]["end"])
        ahead = periods[berth, _period_at(periods[berth], ready) :]
        end = np.ceil(departure(ahead, next_berthing(ahead, ready), float(handling[ship, berth])) - 1e-6)
        if end == node["end"]:
            break
        change, node["end"], ship = change + end - node["end"], end, node["after"]
    return change


@inline_kernel
def _period_at(periods: RecordArray, time: float) -> int:
    """The first period that ends after a time."""
    low, high = 0, len(periods) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if periods[middle]["end"] <= time else (low, middle)
    return low
