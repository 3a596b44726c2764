"""Building a schedule from prices: moor the ships that the relaxation is surest of, reprice, and go on.

Only the next ship of a berth is ever fixed, so what is left is a problem of the same kind, and only the near
future is repriced, so a long horizon takes linear time.
"""

from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.ascent import Ascent, ascend, new_ascent
from optimizer.berths.bound.grid import Grid
from optimizer.berths.parameters import DIVE
from optimizer.berths.schedule import UNPLANNED
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.kernels.randomness import RandomState, random_unit
from optimizer.swarm.meter import WORK_PER_CALL, Meter

_BERTH = np.dtype(
    [
        ("free", np.int64),  # in the problem's time, not in steps
        ("cursor", np.int64),  # the berth's arcs before this one are of no more use
        ("ship", np.int64),  # the likeliest next ship, its start, and how sure that is
        ("start", np.int64),
        ("merit", np.float64),
    ]
)


class Guide(NamedTuple):
    """What the relaxation knows that helps to find schedules.

    Attributes:
        grid: Only the starts that are worth considering.
        step: The length of the grid's step.
        starts: Per ship, the step near which the relaxation starts it.
        stay: The steps of a typical stay.
        scale: The typical cost of waiting for one stay.
        ordered: Whether the prices and the dives are under the rules of `adjacency`.
    """

    grid: Grid
    step: int
    prices: Reals
    starts: Reals
    stay: float
    scale: float
    ordered: bool = False


class _Dive(NamedTuple):
    window: Grid  # the arcs of unplanned ships in the near future
    berths: RecordArray
    free: Integers
    ships: Integers  # the unplanned ones by expected start; those planned since are dropped as it goes
    repriced: Integers


def dive(
    options: RecordArray,
    guide: Guide,
    position: RecordArray,
    berths: Integers,
    random: RandomState,
    meter: Meter,
) -> None:
    """Give unplanned ships places after the planned ones at `berths`. Some may be left over."""
    ships = np.flatnonzero(position["berth"] == UNPLANNED)
    ships = ships[guide.starts[ships].argsort(kind="stable")]
    states = np.zeros(options.shape[1], _BERTH)
    states["cursor"] = guide.grid.offsets[1:]
    states["cursor"][berths] = guide.grid.offsets[berths]
    window = guide.grid._replace(
        arcs=np.empty_like(guide.grid.arcs), offsets=np.empty_like(guide.grid.offsets)
    )
    state = _Dive(window, states, np.empty(len(states), np.int64), ships, np.empty_like(ships))
    ascent = new_ascent(guide.grid, guide.prices, ordered=guide.ordered)
    now = _begin(guide, position, state, ascent, random)
    left, rounds, work = len(ships), 1, 0
    shortest_reach, reach = (int(stays * guide.stay) + 4 for stays in DIVE.reach)
    finest = max(1, len(berths) // 3)
    batch, iterations = finest, DIVE.iterations
    while left and now < guide.grid.steps and not meter.interrupted():
        now, moored, work = _advance(
            options, guide, position, state, ascent, now, rounds, iterations, batch, reach
        )
        left, meter.spent = left - moored, meter.spent + work
        # Short of budget, moor more ships at a time, and then reprice less and look less far ahead.
        per_iteration = work / (rounds * iterations)
        affordable = meter.left() / (0.6 * per_iteration * max(1, left))
        batch = int(np.clip(DIVE.iterations / (affordable + 1e-9), finest, max(finest, len(berths) // 2)))
        iterations = int(np.clip(affordable * batch, 4, DIVE.iterations))
        if affordable * batch < DIVE.iterations / 2:
            reach = max(shortest_reach, reach * 7 // 8)
        rounds = 1 + int(WORK_PER_CALL / (per_iteration * iterations))


@kernel
def _begin(guide: Guide, position: RecordArray, state: _Dive, ascent: Ascent, random: RandomState) -> int:
    """Find when each berth comes free, and shake the prices so that no two dives agree. Returns the step."""
    for place in position:
        if place["berth"] != UNPLANNED:
            berth = state.berths[place["berth"]]
            berth["free"] = max(berth["free"], place["end"])
    for ship in state.ships:
        ascent.prices[ship] += DIVE.shake * guide.scale * (random_unit(random) - 0.5)
    return int(guide.starts[state.ships[0]]) if len(state.ships) else 0


@kernel
def _advance(
    options: RecordArray,
    guide: Guide,
    position: RecordArray,
    state: _Dive,
    ascent: Ascent,
    now: int,
    rounds: int,
    iterations: int,
    batch: int,
    reach: int,
) -> tuple[int, int, int]:
    """Reprice and moor a batch, `rounds` times. Returns the step reached, the ships moored and the work."""
    moored = work = 0
    for _ in range(rounds):
        _open_window(guide, position, state, now + reach)
        count = 0
        for ship in state.ships:
            if guide.starts[ship] > now + 0.7 * reach:
                break
            if position[ship]["berth"] == UNPLANNED:
                state.repriced[count] = ship
                count += 1
        ascent.leads[: state.window.offsets[-1]].fill(0.0)
        step = DIVE.price_step * guide.scale
        work += (
            10
            + ascend(state.window, ascent, state.repriced[:count], state.free, step, 30 * step, iterations)[1]
        )
        earliest = _nominate(
            state, ascent, now + reach // 2, iterations * (iterations + 1) / 2, DIVE.patience * guide.stay
        )
        if earliest < 0:
            now += reach // 4
            if now >= guide.grid.steps:
                break
        else:
            now = max(now, earliest)
            moored += _moor(options, position, state.berths, batch)
    return now, moored, work


@kernel
def _open_window(guide: Guide, position: RecordArray, state: _Dive, until: int) -> None:
    count = 0
    for index in range(len(state.berths)):
        berth = state.berths[index]
        state.window.offsets[index] = count
        state.free[index] = min((berth["free"] + guide.step // 2) // guide.step, guide.grid.steps - 1)
        for arc in guide.grid.arcs[berth["cursor"] : guide.grid.offsets[index + 1]]:
            if arc["first"] > until:
                break
            if position[arc["ship"]]["berth"] == UNPLANNED and arc["last"] >= state.free[index]:
                state.window.arcs[count] = arc
                state.window.arcs[count]["last"] = min(arc["last"], until)
                count += 1
            elif count == state.window.offsets[index]:
                berth["cursor"] += 1
    state.window.offsets[-1] = count


@kernel
def _nominate(state: _Dive, ascent: Ascent, until: int, certain: float, patience: float) -> int:
    """Name the next ship of each berth that is likely to start one by `until`. Returns the first start."""
    earliest = -1
    for index in range(len(state.berths)):
        berth = state.berths[index]
        total = most = 0.0
        for arc in range(state.window.offsets[index], state.window.offsets[index + 1]):
            start = max(state.free[index], state.window.arcs[arc]["first"])
            if start <= until:
                total += ascent.leads[arc]
                if ascent.leads[arc] > most:
                    most, berth["ship"], berth["start"] = (
                        ascent.leads[arc],
                        state.window.arcs[arc]["ship"],
                        start,
                    )
        berth["merit"] = -np.inf
        if total >= 0.3 * certain:
            berth["merit"] = most / certain - berth["start"] / patience
            earliest = berth["start"] if earliest < 0 else min(earliest, berth["start"])
    return earliest


@kernel
def _moor(options: RecordArray, position: RecordArray, berths: RecordArray, batch: int) -> int:
    """Moor up to `batch` nominees, by merit. Returns how many."""
    moored = 0
    while moored < batch:
        index = 0
        for other in range(len(berths)):
            if berths[other]["merit"] > berths[index]["merit"]:
                index = other
        berth = berths[index]
        if berth["merit"] == -np.inf:
            break
        berth["merit"] = -np.inf
        place, option = position[berth["ship"]], options[berth["ship"], index]
        if place["berth"] == UNPLANNED:
            place["berth"], place["start"] = index, max(berth["free"], option["ready"])
            berth["free"] = place["end"] = place["start"] + option["handling"]
            moored += 1
    return moored
