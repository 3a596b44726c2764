"""A line-up's calls as the ships that a policy is shown, described just as in a simulation."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

import numpy as np

from scenarios.definition.scenario import Scenario
from scenarios.definition.ship_classes import METRES_PER_CRANE
from scenarios.line_ups.port_calls import PortCall
from scenarios.traffic.case import Case
from scenarios.traffic.replayed import LoggedLineUp
from terminal.model.calls import Calls, Numbers
from terminal.model.forecasts import EtaReports
from terminal.model.view import Briefing, Mode, Ship
from terminal.simulation.announcements import ships_on_arrival

MINUTE = timedelta(minutes=1)


def ships_of(
    calls: Sequence[PortCall], scenario: Scenario, briefing: Briefing, origin: datetime
) -> list[Ship]:
    """A ship for each call, with the call's index as its id."""
    case, terminals = Case(scenario), {place.terminal for place in briefing.places}
    arrival = np.array([(call.arrival - origin) // MINUTE for call in calls], np.int64)
    ships = LoggedLineUp(
        call=np.array([call.call for call in calls], object),
        vessel=np.array([call.vessel for call in calls], object),
        ship_class=np.array([call.ship_class for call in calls], object),
        terminal=np.array([call.terminal * (call.terminal in terminals) for call in calls], object),
        length_m=_numbers(call.length_m for call in calls),
        draft_m=_numbers(call.draft_m for call in calls),
        weight=_numbers(call.weight for call in calls),
        arrival_min=arrival,
        work_min=_numbers(60 * call.handling_hours for call in calls),
        latest_departure_min=_numbers(
            (call.latest_departure - origin) // MINUTE if call.latest_departure else math.inf
            for call in calls
        ),
        moves=_numbers(call.moves or None for call in calls),
        cranes=_numbers(map(_most_cranes, calls)),
    )
    of_class = ships.ship_class
    described = Calls(
        call=ships.call,
        vessel=ships.vessel,
        ship_class=of_class,
        terminal=ships.terminal,
        length_m=ships.length_m,
        draft_m=ships.draft_m,
        weight=np.where(ships.weight > 0, ships.weight, case.term("weight", of_class, 1.0)),
        arrival_min=arrival,
        work_min=ships.work_min,
        estimate_min=ships.work_min,
        wait_limit_min=np.rint(60 * case.term("wait_limit_hours", of_class, math.inf)),
        turnaround_limit_min=np.rint(60 * case.term("turnaround_limit_hours", of_class, math.inf)),
        latest_departure_min=ships.latest_departure_min,
        etas=EtaReports(arrival, arrival[:, None]),
        crane_work=case.crane_work(ships),
    )
    return ships_on_arrival(described, briefing)


def taking(ship: Ship, place: int, cranes: int, minutes: int) -> Ship:
    """The same ship, with this estimate at a place. One that lies there may do so, whether it fits or not."""
    if place < len(ship.handling_min):
        return ship._replace(
            handling_min=(*ship.handling_min[:place], minutes, *ship.handling_min[place + 1 :])
        )
    others = [mode for mode in ship.modes if mode[:2] != (place, cranes)]
    return ship._replace(modes=tuple(sorted([*others, Mode(place, cranes, minutes)])))


def _numbers(values: Iterable[float | None]) -> Numbers:
    return np.array([math.nan if value is None else value for value in values], np.float64)


def _most_cranes(call: PortCall) -> int | None:
    """A ship with moves can use as many as its length allows, and any that it was told."""
    if not call.moves:
        return call.cranes or call.most_cranes
    return max(call.cranes or 1, call.most_cranes or int((call.length_m or 0) // METRES_PER_CRANE))
