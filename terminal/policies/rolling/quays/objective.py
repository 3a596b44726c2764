"""The problem that the swarm solves at an epoch on quays, and its schedules as slots."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from optimizer import api
from terminal.model.quays import centimetres
from terminal.model.rules import ALWAYS
from terminal.model.view import Ship, Slot
from terminal.policies.rolling.beliefs.eta_errors import EtaErrors
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon, last_start_min
from terminal.policies.rolling.quays.timetable import Stay
from terminal.policies.rolling.quays.traffic import modes_of


def problem_of(
    horizon: QuayHorizon, ships: Sequence[Ship], stays: list[Stay], errors: EtaErrors | None
) -> api.QuayProblem:
    """Some of a horizon's ships, around these stays. Without `errors` it is the least weighted turnaround.

    With them, distant ships count less and come later, long waits count more, and the quay has a price.
    """
    briefing, opens_min = horizon.briefing, horizon.view.now_min
    quays = [api.Quay(separate=True, opens=opens_min)] * len(briefing.berths)
    for quay in briefing.quays:
        depths = tuple([(centimetres(to_m), centimetres(depth_m)) for to_m, depth_m in quay.depths])
        sizes = centimetres(quay.length_m), centimetres(quay.clearance_m)
        quays.append(api.Quay(*sizes, depths, quay.cranes, opens=opens_min))
    fixed = [
        api.FixedStay(
            place, start, end, low, high - low and max(1, high - low - quays[place].clearance_cm), count
        )
        for place, low, high, start, end, count, *_ in obstacles(horizon, stays)
    ]
    leads = np.array([ship.arrival_min - horizon.view.now_min for ship in ships], np.int64)
    late = errors.typical_min[errors.rows(leads)].tolist() if errors else [0.0] * len(ships)
    planned = [
        _ship(horizon, ship, typical, robust=bool(errors)) for ship, typical in zip(ships, late, strict=True)
    ]
    return api.QuayProblem(quays, planned, fixed, briefing.changeover_min)


def obstacles(horizon: QuayHorizon, stays: Sequence[Stay]) -> list[Stay]:
    """Those of the stays that are at the horizon's places, and the outages there."""
    every = (*stays, *horizon.outages(), *_whole_outages(horizon)) if horizon.view.disruptions else stays
    return [stay for stay in every if stay.place in horizon.group.places]


def lateness_of(horizon: QuayHorizon, ship: Ship, *, robust: bool = True) -> tuple[int, float]:
    """When a ship must sail to keep the patience and its limits, and what a minute beyond that costs."""
    now, weight = horizon.view.now_min, horizon.group.weight
    quickest = min([mode.handling_min for mode in modes_of(ship)])
    due, late_cost = ship.arrival_min + int(horizon.patience_min) + quickest, 0.0
    if robust:
        overdue = max(0.0, now - ship.arrival_min - horizon.patience_min) / horizon.steepness_min
        late_cost = weight * (parameters.LATE_WEIGHTS + overdue)
    ready = max(ship.arrival_min + horizon.briefing.approach_min, now)
    if ready <= (last := last_start_min(ship, quickest)) < (due if robust else 2**60):
        return last + quickest, parameters.LIMIT_WEIGHTS * weight
    return due, late_cost


def warm_start(ships: Sequence[Ship], last: Mapping[int, Slot]) -> api.QuaySchedule:
    """The last plan, in which some ships may be missing."""
    slots = [last.get(ship.id) or Slot(ship.id, -1, 0, 0) for ship in ships]
    rows = [(*slot[1:4], centimetres(slot.from_m or 0), slot.cranes, 0) for slot in slots]
    return api.QuaySchedule(*np.array(rows, np.int64).T.copy())


def slots_of(horizon: QuayHorizon, ships: Sequence[Ship], schedule: api.QuaySchedule) -> list[Slot]:
    """A schedule's slots, in order of start."""
    berths, columns = len(horizon.briefing.berths), (column.tolist() for column in schedule[:5])
    slots = [
        Slot(ship.id, place, start, end, None if place < berths else from_cm / 100, cranes)
        for ship, place, start, end, from_cm, cranes in zip(ships, *columns, strict=True)
    ]
    return sorted(slots, key=lambda slot: slot.start_min)


def _ship(horizon: QuayHorizon, ship: Ship, typical_error_min: float, *, robust: bool) -> api.Ship:
    briefing, group, now = horizon.briefing, horizon.group, horizon.view.now_min
    lead, weight, price = ship.arrival_min - now, ship.weight, 0.0
    arrival = ship.arrival_min + briefing.approach_min
    if robust and lead > 0:
        weight *= math.exp(-parameters.DISCOUNT_PER_STAY * lead / group.stay_min)
        arrival += int(parameters.ETA_BUFFER_ERRORS * typical_error_min)
    if robust:
        price = parameters.QUAY_PRICE * group.weight * group.load * group.alongside
    length_cm, told, modes = centimetres(ship.length_m or 0), horizon.told.get(ship.id), []
    for place, cranes, minutes in modes_of(ship):
        size = length_cm if place >= len(briefing.berths) else 1
        cost = price * minutes * (size * group.per_cm.item(place) + cranes * group.per_crane.item(place))
        cost += briefing.change_cost_min * bool(told and told.berth != place)
        modes.append(api.Mode(place, cranes, _slowed(horizon, place, max(arrival, now), minutes), cost))
    due, late_cost = lateness_of(horizon, ship, robust=robust)
    draft_cm = _draft_cm(horizon, ship)
    keeps_place = told is not None and told.from_m is not None and length_cm > 0
    return api.Ship(
        arrival,
        tuple(modes),
        length_cm,
        draft_cm,
        None,
        windows_of(horizon, ship, briefing.approach_min),
        windows_of(horizon, ship, 0),
        weight,
        due=due,
        late_cost=late_cost,
        preferred_cm=centimetres(told.from_m or 0) if told else 0,
        distance_cost=100 * briefing.change_cost_min / length_cm if keeps_place else 0.0,
    )


def _draft_cm(horizon: QuayHorizon, ship: Ship) -> int:
    """A draft in centimetres that has the depth at just those stretches where the ship has."""
    depths = [depth for quay in horizon.briefing.quays for _, depth in quay.depths]
    return centimetres(min((depth for depth in depths if depth >= (ship.draft_m or 0)), default=1000))


def _slowed(horizon: QuayHorizon, place: int, start: int, minutes: int) -> int:
    """Handling, with what the known slowdowns add to it if the ship does not wait."""
    for slowdown in horizon.view.disruptions:
        if slowdown.kind == "slowdown" and place in slowdown.berths and not slowdown.is_partial:
            struck = min(slowdown.end_min, start + minutes / slowdown.factor) - max(slowdown.start_min, start)
            minutes += round(max(0, struck) * (1 - slowdown.factor))
    return minutes


def _whole_outages(horizon: QuayHorizon) -> list[Stay]:
    ends = -horizon.briefing.changeover_min
    return [
        Stay(place, 0, 2**40, min(own.start_min, own.end_min + ends - 1), own.end_min + ends, 0, None)
        for own in horizon.view.disruptions
        if own.kind == "outage" and not own.is_partial
        for place in own.berths
    ]


def windows_of(horizon: QuayHorizon, ship: Ship, shift_min: int) -> api.Windows | None:
    """When tide and closures let a ship end a passage so long after it began. The far future is open."""
    now, channel, passage = horizon.view.now_min, horizon.briefing.channel, horizon.briefing.approach_min
    closures = [own for own in horizon.view.disruptions if own.kind == "closure"]
    windows, far = [], now
    if channel and ship.draft_m is not None and channel.restricts(ship.draft_m):
        group = horizon.group
        backlog_min = int(group.stay_min * (2 + 2 * len(horizon.ships) / group.alongside))
        far = max(now, ship.arrival_min) + min(backlog_min, 24 * 60 * parameters.TIDE_DAYS)
        for opens, closes in channel.passages(ship.draft_m, passage, max(ship.arrival_min, now - shift_min)):
            if closes + shift_min >= far - 1:
                far = opens + shift_min
                break
            windows.append((opens + shift_min, closes + shift_min))
    elif not closures:
        return None
    windows.append((far, ALWAYS))
    for closure in closures:
        parts = [
            part
            for opens, closes in windows
            for part in ((opens, min(closes, closure.start_min - 1)), (max(opens, closure.end_min), closes))
        ]
        windows = [(opens, closes) for opens, closes in parts if opens <= closes]
    return tuple(windows)
