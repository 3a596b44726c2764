"""Closing a small gap by searching every schedule that the prices cannot rule out.

The search extends the berth that is free first. It turns back once the loss so far, plus the least that some
ship still to be served would add, exceeds a ceiling. The ceiling rises in rounds, and each proves a bound.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.losses import Losses, tabulate_losses
from optimizer.berths.bound.relaxation import Relaxation
from optimizer.berths.moves.positions import PLACE, copy_position
from optimizer.berths.parameters import BOUND
from optimizer.berths.schedule import UNPLANNED
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.swarm.meter import WORK_PER_CALL, Meter

_REMEMBERED = 1 << 16
_TIE = 1e-6  # losses that differ by this share of the margin differ by rounding alone

_TURN = np.dtype([("berth", "i8"), ("free", "i8"), ("choice", "i8"), ("loss", "f8")])
"""A berth's turn to choose its next ship. The choice after the last ship is to take no more."""
_VISIT = np.dtype([("key", "i8"), ("loss", "f8")])
_STATE = np.dtype([("depth", "i8"), ("ceiling", "f8"), ("margin", "f8"), ("has_found", "i8")])


class _Tree(NamedTuple):
    """Invariant: `position` and `free` hold the choices of the turns up to the state's depth.

    Attributes:
        free: Per berth, the step at which it is free: the last, if it takes no more ships.
        berth_keys, ship_keys: Random numbers whose sum names a partial schedule by its ships and free
            steps. Interchangeable berths share theirs.
        visits: The least loss with which recent partial schedules were reached.
        state: One `_STATE`. The ceiling falls to the margin below the loss of each schedule that is found.
    """

    losses: Losses
    free: Integers
    least: Reals
    berth_keys: Integers
    ship_keys: Integers
    turns: RecordArray
    visits: RecordArray
    position: RecordArray
    found: RecordArray
    state: RecordArray


def branch(relaxation: Relaxation, objective: float, meter: Meter) -> RecordArray | None:
    """Raise the relaxation's bound, and return a position cheaper than `objective` if one turns up."""
    prices = relaxation.prices
    if prices is None or not relaxation.options["handling"].all():
        return None
    if (losses := tabulate_losses(relaxation, prices, objective, meter)) is None:
        return None
    error = relaxation.rounding_error(prices, losses.best.shape[1] * relaxation.exact_step)
    margin = (relaxation.unit or 1e-9 * abs(objective)) / 2
    if margin <= 2 * error:
        return None
    tree, highest = _new_tree(losses), objective - losses.floor - margin
    state = tree.state[0]
    state["margin"], last_work = margin, 0
    ceiling, rise = (
        relaxation.bound - losses.floor + margin,
        max(relaxation.unit, BOUND.first_rise * relaxation.scale),
    )
    while meter.left() > 2 * last_work:
        state["ceiling"], before = min(ceiling, highest), meter.spent
        if not _exhaust(tree, meter):
            break
        relaxation.record(losses.floor + float(state["ceiling"]), error + _TIE * margin * len(tree.turns))
        if state["has_found"] or ceiling >= highest:
            break
        rise *= 2 if meter.spent - before < 2 * last_work else 1
        ceiling, last_work = ceiling + rise, meter.spent - before
    for time in ("start", "end"):
        tree.found[time] *= relaxation.exact_step
    return tree.found if state["has_found"] else None


def _new_tree(losses: Losses) -> _Tree:
    berths, steps, ships = losses.detour.shape
    keys = np.random.default_rng(0).integers(-(2**63), 2**63, berths * steps + ships)
    rows = [row.tobytes() for row in losses.stays]
    position = np.zeros(ships, PLACE)
    position["berth"] = UNPLANNED
    return _Tree(
        losses,
        np.zeros(berths, np.int64),
        np.empty(ships),
        keys[ships:].reshape(berths, steps)[[rows.index(row) for row in rows]],
        keys[:ships],
        np.zeros(ships + berths + 1, _TURN),
        np.empty(_REMEMBERED, _VISIT),
        position,
        position.copy(),
        np.zeros(1, _STATE),
    )


def _exhaust(tree: _Tree, meter: Meter) -> bool:
    """Whether the budget sufficed to show that no schedule lies under the ceiling."""
    tree.visits[:] = 0, math.inf
    tree.turns[0], tree.state["depth"] = (0, 0, -1, 0.0), 0
    meter.spent += _REMEMBERED // 64
    while tree.state[0]["depth"] >= 0:
        if meter.progress() == 1:
            return False
        meter.spent += _search(tree, WORK_PER_CALL // 4)
    return True


@kernel
def _search(tree: _Tree, most_work: int) -> int:
    """Go on from the state's depth, which ends at -1 when all is seen. Returns the work done."""
    state, ships, work = tree.state[0], len(tree.position), 0
    while state["depth"] >= 0 and work < most_work:
        turn = tree.turns[state["depth"]]
        loss = _choose_next(tree, turn, state["ceiling"])
        work += 1 + ships * len(tree.free) // 200
        if turn["choice"] > ships:
            state["depth"] -= 1
            continue
        detour = _dearest_detour(tree)
        if detour < 0:
            _note_schedule(tree, loss)
        elif loss + detour <= state["ceiling"] and _is_new(tree, loss):
            state["depth"] += 1
            following, berth = tree.turns[state["depth"]], signed(0)
            for other in range(len(tree.free)):
                berth = other if tree.free[other] < tree.free[berth] else berth
            following["berth"], following["free"] = berth, tree.free[berth]
            following["choice"], following["loss"] = -1, loss
    return work


@inline_kernel
def _choose_next(tree: _Tree, turn: RecordArray, ceiling: float) -> float:
    """Take back a turn's choice and make the next one under the ceiling, if any. Returns the loss with it."""
    berth, ships = turn["berth"], len(tree.position)
    best = tree.losses.best[berth]
    closing: float = turn["loss"] - best[turn["free"]]
    if 0 <= turn["choice"] < ships:
        tree.position[turn["choice"]]["berth"] = UNPLANNED
    for ship in range(turn["choice"] + 1, ships):
        stay, place = tree.losses.stays[berth, ship], tree.position[ship]
        start = max(turn["free"], stay["first"])
        if place["berth"] == UNPLANNED and start <= stay["last"]:
            end = start + stay["length"]
            loss: float = closing + stay["net"] + stay["slope"] * (start - stay["first"]) + best[end]
            if loss <= ceiling:
                place["berth"], place["start"], place["end"] = berth, start, end
                turn["choice"], tree.free[berth] = ship, end
                return loss
    if turn["choice"] < ships and closing <= ceiling:
        turn["choice"], tree.free[berth] = ships, len(best) - 1
    else:
        turn["choice"], tree.free[berth] = ships + 1, turn["free"]
    return closing


@inline_kernel
def _dearest_detour(tree: _Tree) -> float:
    """The least loss that serving the dearest remaining ship adds, or -1 if no ship remains."""
    least, dearest = tree.least, -1.0
    for ship in range(len(least)):
        least[ship] = np.inf
    for berth in range(len(tree.free)):
        detour = tree.losses.detour[berth, tree.free[berth]]
        for ship in range(len(least)):
            least[ship] = min(least[ship], detour[ship])
    for ship in range(len(least)):
        if tree.position[ship]["berth"] == UNPLANNED:
            dearest = max(dearest, least[ship], 0.0)
    return dearest


@inline_kernel
def _is_new(tree: _Tree, loss: float) -> bool:
    """Whether these ships and free steps have not been reached with as little loss. Takes note of them."""
    key = 0
    for berth in range(len(tree.free)):
        key += tree.berth_keys[berth, tree.free[berth]]
    for ship in range(len(tree.position)):
        key += tree.ship_keys[ship] * (tree.position[ship]["berth"] != UNPLANNED)
    visit = tree.visits[key & (_REMEMBERED - 1)]
    if visit["key"] == key and visit["loss"] <= loss + _TIE * tree.state[0]["margin"]:
        return False
    visit["key"], visit["loss"] = key, loss
    return True


@inline_kernel
def _note_schedule(tree: _Tree, loss: float) -> None:
    state = tree.state[0]
    for berth in range(len(tree.free)):
        loss -= tree.losses.best[berth, tree.free[berth]]
    if loss <= state["ceiling"]:
        state["ceiling"], state["has_found"] = loss - state["margin"], 1
        copy_position(tree.position, tree.found)
