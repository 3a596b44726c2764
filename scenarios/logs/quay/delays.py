"""The port-wide causes of waiting that a log shows: approach, changeover and closures.

Each is measured where the log shows it alone. None is fitted to the waits that it is to explain.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats, Integers
from scenarios.files.remarks import counted
from scenarios.logs.quay.closures import Span, find_closures
from scenarios.logs.quay.movements import HOUR, Movements, Tables, movements_of

_LEAST_HOURS = 0.1
"""A shorter approach or changeover is the rounding of the log's times."""
_MOST_HOURS = 8.0
"""A longer one is waiting of another kind."""
_ENOUGH = 8
"""So many cases give a quantile."""
_SPREAD = 3
"""Times with one cause differ by at most this factor."""
_LEAST_WORK_HOURS = 0.25


@dataclass(frozen=True)
class Delays:
    """What was found. `calls` have their `handling_hours` less the time that closures took of each stay."""

    port: dict[str, float]
    """The keys of `[port]`."""
    closures: list[tuple[pd.Timestamp, float]]
    """The start and the hours of each. Work stops during them."""
    calls: pd.DataFrame
    reasons: dict[str, str]
    """A sentence for each finding, by the scenario's key that holds it."""

    @property
    def notes(self) -> list[str]:
        return list(self.reasons.values())

    def disruptions(self, start: pd.Timestamp, days: float) -> list[dict[str, Any]]:
        """The closures that begin within a scenario's span, as its `[[disruptions]]`."""
        dated = [((began - start) / HOUR / 24, began, hours) for began, hours in self.closures]
        return [
            {"kind": "closure", "name": f"{began:%Y-%m-%d %H:%M}", "start_day": day, "hours": hours}
            | {"stops_work": True}
            for day, began, hours in dated
            if 0 <= day < days
        ]


def estimate_delays(calls: pd.DataFrame, berths: Tables, quays: Tables) -> Delays:
    """From calls whose `terminal` ties them to these berths and quays."""
    ships = movements_of(calls, berths, quays)
    if not (ships.berthed > ships.arrival).any():
        return Delays({}, [], calls, {})
    approach_h, unhindered = _approach(ships, _changeover(ships, 0.0)[0])
    changeover_h, handovers = _changeover(ships, approach_h)
    spans = find_closures(ships, approach_h, changeover_h)
    port, reasons = {}, {}
    if approach_h:
        port["approach_hours"] = approach_h
        reasons["port.approach_hours"] = (
            f"The approach takes {approach_h:g} h: the low end of the waits of {counted(unhindered, 'ship')} "
            "that found room."
        )
    if changeover_h:
        port["changeover_hours"] = changeover_h
        reasons["port.changeover_hours"] = (
            f"A changeover takes {changeover_h:g} h: the mean of {counted(handovers, 'gap')} between a "
            "ship and one that waited for its place."
        )
    closures = [((ships.origin + start * HOUR).round("min"), round(end - start, 2)) for start, end in spans]
    if closures:
        total = sum(hours for _, hours in closures)
        began, longest = max(closures, key=lambda closure: closure[1])
        reasons["disruptions"] = (
            f"The port stood still {counted(len(spans), 'time')}, for {total:,.0f} h in "
            f"all, and longest for {longest:.0f} h from {began:%Y-%m-%d}. These are closures that stop work, "
            "and their hours are taken out of the stays, so as not to count twice."
        )
    return Delays(port, closures, _net_of(calls, spans, ships.origin), reasons)


def _approach(ships: Movements, changeover_h: float) -> tuple[float, int]:
    """The lower quartile of the waits of ships that found room and no queue, if those have a floor."""
    waits, unhindered = ships.berthed - ships.arrival, np.zeros(len(ships), bool)
    for calls in ships.terminals():
        in_port = ships.taken(calls, ships.arrival, ships.sailed + changeover_h, ships.arrival[calls])
        unhindered[calls] = in_port <= ships.room[calls] + 1e-6
    # A few waits of nothing are arrivals that were not logged.
    if (waits[unhindered] <= 0).sum() < unhindered.sum() / 4:
        waits, unhindered = waits[waits > 0], unhindered[waits > 0]
    own = waits[unhindered]
    if len(own) < _ENOUGH:  # a saturated port
        return _plausible(waits.min() if len(own) and own.min() <= 1.2 * waits.min() else 0), len(own)
    floor, quartile = np.quantile(own, [0.05, 0.25])
    if quartile > _SPREAD * floor:
        # The first ships of a log only seem to find room. Many others at the floor still prove one.
        return _plausible(floor if (waits <= 1.2 * floor).sum() >= max(3, len(own) / 8) else 0), len(own)
    return _plausible(min(quartile, 1.5 * np.quantile(waits, 0.05))), len(own)


def _changeover(ships: Movements, approach_h: float) -> tuple[float, int]:
    """The gap from a sailing to the berthing of a ship that waited for it.

    Long gaps have other causes. Of the others the mean counts, since each takes so much berth time.
    """
    gaps = np.concatenate([_handovers(ships, calls, approach_h) for calls in ships.terminals()])
    if len(gaps) < 2 or (len(gaps) < _ENOUGH and np.median(gaps) > 1.5 * gaps.min()):
        return 0.0, len(gaps)
    gaps = gaps[gaps <= _SPREAD * np.quantile(gaps, 0.25) + 2 * _LEAST_HOURS]
    return _plausible(gaps.mean()), len(gaps)


def _handovers(ships: Movements, calls: Integers, approach_h: float) -> Floats:
    """The gaps that can be put down to one sailing: the terminal's last, which freed the ship's own place.

    Where the log names no place, no other ship may have sailed shortly before it.
    """
    if len(calls) < 2:
        return np.empty(0)
    by_sailing = calls[np.argsort(ships.sailed[calls], kind="stable")]
    position = np.searchsorted(ships.sailed[by_sailing], ships.berthed[calls] + 1e-6) - 1
    calls, position = calls[position > 0], position[position > 0]
    last, before = by_sailing[position], by_sailing[position - 1]
    same_place = (ships.from_place[last] < ships.to_place[calls]) & (
        ships.from_place[calls] < ships.to_place[last]
    )
    unnamed = np.isnan(ships.from_place[last] + ships.from_place[calls])
    alone = ships.sailed[last] - ships.sailed[before] > _MOST_HOURS / 2
    waited = ships.arrival[calls] + approach_h < ships.sailed[last]
    follows = waited & (last != calls) & (same_place | (unnamed & alone))
    gaps: Floats = (ships.berthed[calls] - ships.sailed[last])[follows].clip(0)
    return gaps


def _plausible(hours: float) -> float:
    return round(float(hours), 2) if _LEAST_HOURS <= hours <= _MOST_HOURS else 0.0


def _net_of(calls: pd.DataFrame, closures: list[Span], origin: pd.Timestamp) -> pd.DataFrame:
    """A logged stay holds the hours that its ship was shut in, which the simulation adds again."""
    if not closures:
        return calls
    edges = np.ravel(closures)
    closed_so_far = np.concatenate([[0], np.cumsum(np.diff(edges) * (np.arange(len(edges) - 1) % 2 == 0))])
    hours = calls["handling_hours"].to_numpy(np.float64)
    berthed = ((calls["berthed"] - origin) / HOUR).to_numpy(np.float64)
    sailed = np.fmax(berthed + hours, ((calls["departed"] - origin) / HOUR).to_numpy(np.float64))
    closed = np.interp(sailed, edges, closed_so_far) - np.interp(berthed, edges, closed_so_far)
    # Handling that the log gives apart from the stay may already leave those hours out.
    net = np.fmin(hours, sailed - berthed - closed)
    return calls.assign(handling_hours=np.maximum(net, np.minimum(hours, _LEAST_WORK_HOURS)))
