"""An invented container terminal with a week of ships, for a board that was given no files."""

import random
from datetime import datetime, timedelta
from typing import NamedTuple

from berthwise.live.port import Port
from berthwise.live.situation import Situation
from berthwise.live.state import Closure, State
from scenarios.definition.source import Source
from scenarios.library.lookup import open_source
from scenarios.line_ups.port_calls import PortCall

_HOUR = timedelta(hours=1)
_QUAY = "Container Quay"
_SEED = 3


class _Service(NamedTuple):
    """Ships of one size, which the terminal's own plan puts at one stretch, one after another."""

    ship_class: str
    from_m: float
    cranes: int
    length_m: tuple[int, int]
    draft_m: tuple[float, float]
    moves: tuple[int, int]
    first_arrival_h: int
    names: str


_SERVICES = (
    _Service("feeder", 10, 2, (140, 205), (7.5, 10.5), (450, 800), -7,
             "Tern Island,Little Auk,Sandling Bay,Dunlin Star,Petrel Sound,Kittiwake Ness,Curlew Point,"
             "Fulmar Reach,Plover Isle"),
    _Service("regional", 250, 3, (225, 285), (11, 12.8), (1200, 1800), -13,
             "Amber Strait,Cobalt Trader,Saffron Cape,Indigo Passage,Umber Coast,Russet Haven,Ochre Bank"),
    _Service("deep-sea", 580, 5, (335, 400), (14, 15.2), (2800, 3900), -12,
             "Meridian Crown,Polar Zenith,Equinox Pride,Solstice Dawn,Aurora Summit"),
    _Service("regional", 1020, 3, (230, 295), (11.5, 13.4), (1300, 1900), 3,
             "Juniper Wave,Alder Spirit,Rowan Voyager,Hazel Current,Cedar Horizon,Linden Breeze"),
)  # fmt: skip
_LOCKED, _LATE, _LATE_BY_H = "Polar Zenith", "Cobalt Trader", 7
_UNPLACED = (
    ("Marram Sky", "feeder", 172, 9.2, 520, 17),
    ("Basalt Arrow", "regional", 248, 11.8, 1100, 52),
    ("Samphire Light", "feeder", 151, 8.4, 430, 75),
)
"""Name, class, length, draft, moves, and the hours until it arrives."""


def quay(now: datetime) -> Source:
    """Its tide counts from the present hour, so that every demonstration looks the same."""
    depths = [{"to_m": 230, "depth_m": 11.5}, {"to_m": 560, "depth_m": 14}, {"to_m": 1350, "depth_m": 16.5}]
    cranes = {"cranes": 15, "crane_moves_per_hour": 30, "fixed_hours": 2}
    return open_source(
        {
            "name": "Demonstration terminal",
            "start": _hour(now) - 48 * _HOUR,
            "quays": [{"name": _QUAY, "length_m": 1350, "clearance_m": 20, "depths": depths, **cranes}],
            "port": {
                "approach_hours": 1,
                "changeover_hours": 1,
                "channel_depth_m": 13.6,
                "under_keel_share": 0.1,
            },
            "tide": {"mean_level_m": 2.6, "spring_range_m": 4.2, "neap_range_m": 2.6},
            "uncertainty": {"eta_error_hours": 2, "handling_cv": 0.08},
        }
    )


def line_up(now: datetime) -> State:
    """Ships alongside and told, of which one is locked and one late; some without a place; and a closure."""
    port, now, draws = Port(quay(now)), _hour(now), random.Random(_SEED)
    closure = Closure(
        berth=_QUAY,
        start=now + 50 * _HOUR,
        end=now + 68 * _HOUR,
        from_m=1020,
        to_m=1350,
        reason="Fender repair",
    )
    calls: list[PortCall] = []
    for service in _SERVICES:
        arrival = free = now + service.first_arrival_h * _HOUR
        for name in service.names.split(","):
            length_m, draft_m = draws.randint(*service.length_m), round(draws.uniform(*service.draft_m), 1)
            moves = round(draws.randint(*service.moves), -1)
            call = _call(len(calls), name, service.ship_class, length_m, draft_m, moves, arrival)
            call = call.changed(berth=_QUAY, from_m=service.from_m, cranes=service.cranes)
            start, end = _stay(port, now, call, free)
            if service.from_m == closure.from_m and start < closure.end and end > closure.start:
                start, end = _stay(port, now, call, closure.end)
            late = _LATE_BY_H * _HOUR * (name == _LATE)
            told = {"start": start, "end": end, "berthed": start <= now, "locked": name == _LOCKED}
            calls.append(call.changed(**told, arrival=start + late if late else arrival))
            free = _hour(end) + 2 * _HOUR
            arrival = free + draws.randint(-6, 7) * _HOUR
    for name, ship_class, length_m, draft_m, moves, hours in _UNPLACED:
        calls.append(_call(len(calls), name, ship_class, length_m, draft_m, moves, now + hours * _HOUR))
    return State(calls=tuple(calls), closures=(closure,))


def _hour(time: datetime) -> datetime:
    return time.replace(minute=0, second=0, microsecond=0)


def _call(
    number: int, name: str, ship_class: str, length_m: float, draft_m: float, moves: int, arrival: datetime
) -> PortCall:
    return PortCall(
        call=f"D{101 + number}",
        vessel=name,
        ship_class=ship_class,
        length_m=length_m,
        draft_m=draft_m,
        arrival=arrival,
        moves=moves,
        handling_hours=round(2 + moves / (length_m / 3)),
    )


def _stay(port: Port, now: datetime, call: PortCall, free: datetime) -> tuple[datetime, datetime]:
    """The first stay from `free` on that the ship's approach and the tide allow."""
    alone = Situation(port, State(calls=(call,)), now)
    start = alone.time(alone.timing.expected_berthing(alone.ships[0], 0, alone.minute(free)))
    slot = alone.slot(0, call.berth, call.from_m, start, call.cranes)
    assert slot is not None
    return start, alone.time(slot.end_min)
