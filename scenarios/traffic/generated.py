"""Ships drawn from a scenario's classes and arrival patterns."""

import numpy as np
from numpy.typing import NDArray

from scenarios.definition.arrivals.liner import sailings
from scenarios.definition.arrivals.patterns import Pattern
from scenarios.definition.arrivals.processes import Span, arrival_days
from scenarios.definition.scenario import Scenario
from scenarios.traffic.line_up import MINUTES_PER_DAY, LineUp
from scenarios.traffic.streams import Streams
from terminal.model.calls import Numbers

_Integers = NDArray[np.int64]


def generate(scenario: Scenario, span: Span, streams: Streams) -> LineUp:
    """The ships of one replication. The n-th ship of a class is the same under any pattern and rate."""
    day, of_class, service = _arrivals(scenario, span, streams)
    ships = len(day)
    work_min, length_m, draft_m, moves = (np.full(ships, np.nan) for _ in range(4))
    vessel = np.empty(ships, object)
    for number, table in enumerate(scenario.ship_classes):
        members = np.flatnonzero(of_class == number)
        # Both start the same stream afresh, so that under like distributions many moves mean many hours.
        if table.moves:
            moves[members] = table.moves.draw_hours(len(members), streams.named("handling", table.name))
            work_min[members] = 60 * table.hours_per_move * moves[members]
        if table.handling_hours:
            hours = table.handling_hours.draw_hours(len(members), streams.named("handling", table.name))
            work_min[members] = 60 * hours
        for sizes, limits, name in ((length_m, table.length_m, "length"), (draft_m, table.draft_m, "draft")):
            if limits:
                sizes[members] = streams.named(name, table.name).uniform(*limits, len(members))
        vessel[members] = [
            f"{table.name} service {line}" if line else f"{table.name} {count}"
            for count, line in enumerate(service[members].tolist(), 1)
        ]
    digits = max(4, len(str(ships)))
    return LineUp(
        call=np.array([f"C{number:0{digits}}" for number in range(1, ships + 1)], object),
        vessel=vessel,
        ship_class=np.array([table.name for table in scenario.ship_classes], object)[of_class],
        terminal=np.array([table.terminal or "" for table in scenario.ship_classes], object)[of_class],
        length_m=length_m,
        draft_m=draft_m,
        weight=np.full(ships, np.nan),
        arrival_min=np.floor(day * MINUTES_PER_DAY).astype(np.int64),
        work_min=work_min,
        latest_departure_min=np.full(ships, np.nan),
        moves=moves,
    )


def _arrivals(scenario: Scenario, span: Span, streams: Streams) -> tuple[Numbers, _Integers, _Integers]:
    """Each ship's day, class and liner service (0 for none). Classes with no pattern share one."""
    assert scenario.arrivals is not None
    rates = scenario.generated_per_day() * np.array(scenario.shares())
    own = np.array([table.arrivals is not None for table in scenario.ship_classes])
    groups: list[tuple[str, Pattern, Numbers]] = [("", scenario.arrivals, rates * ~own)]
    for number, table in enumerate(scenario.ship_classes):
        if table.arrivals is not None:
            groups.append((table.name, table.arrivals, rates * (np.arange(len(rates)) == number)))
    parts = []
    for name, pattern, per_day in groups:
        if not per_day.any():
            continue
        rng = streams.named("arrivals", name)
        if pattern.pattern == "liner":
            parts.append(
                sailings(pattern, per_day.tolist(), scenario.mean_handling_hours(), span.days, rng)[:3]
            )
        else:
            day = arrival_days(pattern, per_day.sum(), span, rng)
            of_class = streams.named("class", name).choice(len(rates), len(day), p=per_day / per_day.sum())
            parts.append((day, of_class, np.zeros(len(day), np.int64)))
    day, of_class, service = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(day, kind="stable")
    return day[order], of_class[order], service[order]
