"""The plan to publish: the ships that neither start now nor are frozen, as near as is good to the last."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from optimizer.kernels.randomness import random_state
from terminal.model.quays import centimetres
from terminal.model.view import Ship, Slot
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon
from terminal.policies.rolling.quays.objective import lateness_of, obstacles, windows_of
from terminal.policies.rolling.quays.placing import STAY
from terminal.policies.rolling.quays.repair import REQUEST, Repair, repair
from terminal.policies.rolling.quays.timetable import Stay
from terminal.policies.rolling.quays.traffic import QuayTraffic


def steady_plan(
    horizon: QuayHorizon,
    traffic: QuayTraffic,
    ships: Sequence[Ship],
    stays: Sequence[Stay],
    proposed: Mapping[int, Slot],
    slips_min: Mapping[int, int],
) -> list[Slot]:
    """Slots after now and around these stays, in order of start. They leave slowdowns out.

    A ship that has been told nothing sets out from its `proposed` slot, which it costs nothing to leave.
    `slips_min` is how far each ship's ETA has moved since it was told its slot.
    """
    briefing, group, now = horizon.briefing, horizon.group, horizon.view.now_min
    unit, rows, windows = group.weight * group.stay_min, [], [(-math.inf, math.inf)]
    costs = (
        parameters.MOVE_STAYS * unit + briefing.change_cost_min,
        parameters.SHIFT_STAYS * unit + briefing.change_cost_min,
        parameters.TOUCH_STAYS * unit,
    )
    for ship in ships:
        row, firsts = traffic.row(ship), []
        for shift_min in (briefing.approach_min, 0):
            own = windows_of(horizon, ship, shift_min)
            firsts.append(len(windows) if own else 0)
            windows += [(opens - now, closes - now) for opens, closes in own or ()]
        ready, (due, late_cost) = (
            max(1, ship.arrival_min + briefing.approach_min - now),
            lateness_of(horizon, ship),
        )
        told = horizon.told.get(ship.id)
        slot = told or proposed.get(ship.id) or Slot(ship.id, -1, now + ready, 0)
        last = slot.berth, centimetres(slot.from_m or 0), slot.start_min - now, slot.cranes
        times = (
            traffic.correction[row],
            ready,
            ship.weight,
            due - now,
            parameters.PUBLISHED_LATE_SHARE * late_cost,
        )
        rows.append(
            (
                *traffic.needs.item(row)[:2],
                *firsts,
                *times,
                *last,
                slips_min.get(ship.id, 0),
                *costs,
                not told,
            )
        )
    fixed = [
        (*stay[:3], stay.start_min - now, stay.end_min - now, stay.cranes)
        for stay in obstacles(horizon, stays)
    ]
    laid, count = np.array([(-1, 0, 0, 0, 0, 0)] * len(ships) + fixed, STAY), len(ships)
    problem = np.array(rows, REQUEST), traffic.options, np.array(windows, np.float64), traffic.cranes
    spare = laid.copy(), np.empty(count), laid.copy(), np.empty(count, np.int64), np.empty(count)
    state = Repair(*problem, float(briefing.changeover_min), laid, np.empty(count), *spare)
    repair(state, parameters.REPAIRS_PER_SHIP * count, random_state(0))
    berths = len(briefing.berths)
    slots = [
        Slot(
            ship.id,
            place,
            now + int(start),
            now + int(end),
            None if place < berths else low / 100,
            int(cranes),
        )
        for ship, (place, low, _, start, end, cranes) in zip(ships, laid[:count].tolist(), strict=True)
    ]
    return sorted(slots, key=lambda slot: slot.start_min)
