"""The plan to publish: a good one that is near to what the ships were last told."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.randomness import random_state
from terminal.model.forecasts import REFERENCE_LEAD_MIN
from terminal.model.quays import centimetres
from terminal.model.view import START_CHANGE_MIN, Ship, Slot
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon
from terminal.policies.rolling.quays.objective import lateness_of, obstacles, windows_of
from terminal.policies.rolling.quays.placing import STAY
from terminal.policies.rolling.quays.repair import REQUEST, Repair, repair
from terminal.policies.rolling.quays.timetable import Timetable
from terminal.policies.rolling.quays.traffic import QuayTraffic

_BINDING_WEIGHTS = 1e6


class Wish(NamedTuple):
    """A ship, and any slot from which it sets out. Leaving that costs nothing unless it was `told`.

    `slip_min` is how far its ETA has moved since. A frozen ship keeps the slot's berth or quay, with its
    lower end `within_m`, and may have to sail by a time.
    """

    ship: Ship
    slot: Slot | None
    told: bool = False
    slip_min: int = 0
    within_m: tuple[float, float] | None = None
    sails_by_min: int | None = None


def steady_plan(
    horizon: QuayHorizon,
    traffic: QuayTraffic,
    wishes: Sequence[Wish],
    timetable: Timetable,
    opens_min: int,
    move_stays: float,
) -> list[Slot]:
    """The ships' slots from `opens_min` on and around the timetable's stays, in order of start.

    A change of berth must gain `move_stays`.
    """
    if not wishes:
        return []
    briefing, now, count = horizon.briefing, horizon.view.now_min, len(wishes)
    fixed = [
        (*own[:3], own[3] - now, own[4] - now, own.cranes) for own in obstacles(horizon, timetable.stays)
    ]
    stays = np.array([(-1, 0, 0, 0, 0, 0)] * count + fixed, STAY)
    requests, windows = _requests(horizon, traffic, wishes, opens_min, move_stays)
    changeover, costs = float(briefing.changeover_min), np.empty(count)
    spare = stays.copy(), np.empty(count), stays.copy(), np.empty(count, np.int64), np.empty(count)
    state = Repair(requests, traffic.options, windows, traffic.cranes, changeover, stays, costs, *spare)
    repair(state, parameters.REPAIRS_PER_SHIP * count, random_state(0))
    slots = []
    for wish, (place, low, _, start, end, cranes) in zip(wishes, stays[:count].tolist(), strict=True):
        from_m = None if place < len(briefing.berths) else low / 100
        slots.append(Slot(wish.ship.id, place, now + int(start), now + int(end), from_m, int(cranes)))
    slots.sort(key=lambda slot: slot.start_min)
    if horizon.view.disruptions or briefing.channel:
        # The search knows no slowdown, and no distant tide.
        ships = {wish.ship.id: wish.ship for wish in wishes}
        for index, slot in enumerate(slots):
            slots[index] = timetable.earliest(ships[slot.ship], slot, slot.start_min)
            timetable.add(ships[slot.ship], slots[index])
    return slots


def _requests(
    horizon: QuayHorizon, traffic: QuayTraffic, wishes: Sequence[Wish], opens_min: int, move_stays: float
) -> tuple[RecordArray, Reals]:
    """A `REQUEST` for each wish, and the windows that they refer to."""
    briefing, group, now = horizon.briefing, horizon.group, horizon.view.now_min
    unit, change = group.weight * group.stay_min, briefing.change_cost_min
    costs = move_stays * unit + change, parameters.SHIFT_STAYS * unit + change
    rows, windows = [], [(-math.inf, math.inf)]
    for ship, slot, told, slip, within, sails_by in wishes:
        row, firsts = traffic.row(ship), []
        for shift_min in (briefing.approach_min, 0):
            own = windows_of(horizon, ship, shift_min)
            firsts.append(len(windows) if own else 0)
            windows += [(opens - now, closes - now) for opens, closes in own or ()]
        due, late_cost = lateness_of(horizon, ship)
        late_cost *= parameters.PUBLISHED_LATE_SHARE
        if sails_by is not None:
            due, late_cost = sails_by, _BINDING_WEIGHTS * group.weight
        ready = max(opens_min, ship.arrival_min + briefing.approach_min) - now
        _, berth, start, _, from_m, cranes = slot or Slot(ship.id, -1, now, now)
        bounds = (centimetres(within[0]), centimetres(within[1])) if within else (-math.inf, math.inf)
        ways = *traffic.needs.item(row)[:2], *firsts, traffic.correction[row]
        last = berth, centimetres(from_m or 0), start - now, cranes, slip
        doubt = briefing.eta_error_min * (ship.arrival_min - now) / REFERENCE_LEAD_MIN
        margin = 0 if within else int(min(max(0, parameters.MARGIN_ERRORS * doubt), START_CHANGE_MIN))
        terms = ready, margin, ship.weight, due - now, late_cost
        rows.append((*ways, *terms, *last, *costs, parameters.TOUCH_STAYS * unit, not told, *bounds))
    return np.array(rows, REQUEST), np.array(windows, np.float64)
