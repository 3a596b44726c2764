"""Random ports and line-ups, with every rule that a plan must keep."""

import random
from datetime import datetime, timedelta

from berthwise.live.port import Port
from berthwise.live.state import Closure, State
from scenarios.library.lookup import open_source
from scenarios.line_ups.port_calls import PortCall

NOW = datetime(2026, 3, 2, 23, 50)
HOUR = timedelta(hours=1)


def random_port(seed):
    """Berths, quays or both, by the seed, and at times an approach, a changeover and a tide."""
    draw, tables = random.Random(seed), {"port": {}}
    if seed % 3 != 1:
        tables["berths"] = [
            {
                "name": f"B{own}",
                "length_m": draw.choice([250, 400]) if own else 400,
                "speed": draw.choice([1, 1.4]),
            }
            for own in range(draw.randint(1, 4))
        ]
    if seed % 3:
        tables["quays"] = [
            {"name": f"Q{own}", "length_m": length, "clearance_m": draw.choice([0, 15.5])}
            | draw.choice([{}, {"cranes": length // 110}])
            | draw.choice([{}, {"depths": [{"to_m": 200, "depth_m": 11}, {"to_m": length, "depth_m": 17}]}])
            for own in range(draw.randint(1, 2))
            for length in [draw.choice([600, 900, 1200])]
        ]
    tables["port"] |= draw.choice([{}, {"approach_hours": 1.5}]) | draw.choice([{}, {"changeover_hours": 1}])
    if draw.random() < 0.35:
        tables["port"]["channel_depth_m"] = 12
        tables["tide"] = {"mean_level_m": 2.5, "spring_range_m": 4, "neap_range_m": 2.5}
    return Port(open_source(tables))


def random_line_up(port, seed, ships, load=0.8):
    """Ships that have been told nothing, of which the first few have arrived, and up to two closures."""
    draw = random.Random(seed)
    alongside = sum(place.length_m / 270 if hasattr(place, "cranes") else 1 for place in port.places)
    calls, arrival = [], NOW - 6 * HOUR
    for number in range(ships):
        arrival += draw.expovariate(load * alongside / 18) * HOUR
        hours = draw.uniform(4, 32)
        sizes = {"length_m": round(draw.uniform(110, 370), 1), "draft_m": round(draw.uniform(8, 14.5), 1)}
        moves = draw.choice([None, round(70 * hours)])
        calls.append(PortCall(call=f"c{number}", arrival=arrival, handling_hours=hours, moves=moves, **sizes))
    closures = []
    for _ in range(draw.randint(0, 2)):
        start, stretch = NOW + draw.uniform(-5, 80) * HOUR, draw.choice([{}, {"from_m": 150, "to_m": 320}])
        place = draw.choice(port.places).name
        closures.append(Closure(berth=place, start=start, end=start + draw.uniform(1, 30) * HOUR, **stretch))
    return State(calls=calls, closures=closures)


def later(state, now):
    """The state at a later time, if all has gone as told."""
    calls = [
        call.changed(berthed=call.start <= now, sailed=call.end <= now) if call.start else call
        for call in state.calls
    ]
    return State(calls=calls, closures=state.closures)


def with_call(state, name, **fields):
    calls = [call.changed(**fields) if call.call == name else call for call in state.calls]
    return State(calls=calls, closures=state.closures)
