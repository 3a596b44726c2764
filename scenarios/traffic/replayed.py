"""Ships taken from a call log, with their number scaled or their times jittered."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pandas as pd

from scenarios.definition.call_log import CallsTable
from scenarios.definition.ship_classes import METRES_PER_CRANE
from scenarios.traffic.line_up import MINUTES_PER_DAY, LineUp
from scenarios.traffic.streams import Streams
from terminal.model.calls import CraneWork, Numbers
from terminal.model.quays import Quay

_WEEK_MIN = 7 * MINUTES_PER_DAY
# A copied call keeps its season, and roughly its weekday, but does not arrive beside its original.
_COPY_WITHIN_WEEKS = 4
_COPY_BLUR_MIN = 6 * 60


@dataclass(frozen=True)
class LoggedLineUp(LineUp):
    """The ships of a log, with the cranes that worked each, or NaN."""

    cranes: Numbers


def minutes_from(start: datetime, times: "pd.Series[pd.Timestamp]") -> Numbers:
    """Times as whole minutes from the start; NaN where there is none."""
    return np.rint(((times - pd.Timestamp(start)) / pd.Timedelta(minutes=1)).to_numpy(np.float64))


def from_log(calls: pd.DataFrame, start: datetime) -> LineUp:
    """The calls of a log, as they were."""
    return LoggedLineUp(
        call=calls["call"].to_numpy(object),
        vessel=calls["vessel"].to_numpy(object),
        ship_class=calls["class"].to_numpy(object),
        terminal=calls["terminal"].to_numpy(object),
        length_m=calls["length_m"].to_numpy(np.float64),
        draft_m=calls["draft_m"].to_numpy(np.float64),
        weight=calls["weight"].to_numpy(np.float64),
        arrival_min=minutes_from(start, calls["arrival"]).astype(np.int64),
        work_min=60 * calls["handling_hours"].to_numpy(np.float64),
        latest_departure_min=minutes_from(start, calls["latest_departure"]),
        moves=calls["moves"].to_numpy(np.float64),
        cranes=calls["cranes"].to_numpy(np.float64),
    )


def with_logged_cranes(work: CraneWork | None, ships: LineUp, quays: Sequence[Quay]) -> CraneWork | None:
    """The classes' `work`, and at quays with cranes that of a log's other ships.

    A ship with moves may take from one crane up to those it had, or else up to the usual number for its
    length. A ship without takes those it had, for as long as it stayed.
    """
    available = max((quay.cranes or 0 for quay in quays), default=0)
    if not available or not isinstance(ships, LoggedLineUp):
        return work
    has_moves = ships.moves > 0
    usual = np.fmax(1, ships.length_m // METRES_PER_CRANE) * has_moves
    most = np.minimum(np.where(ships.cranes > 0, np.ceil(ships.cranes), usual), available).astype(np.int64)
    # A ship must be able to start at whichever quay holds it.
    fewest = np.where(has_moves, 1, np.minimum(most, min(quay.cranes or available for quay in quays)))
    if work is not None:
        own = work.most_cranes > 0
        fewest, most = np.where(own, work.fewest_cranes, fewest), np.where(own, work.most_cranes, most)
    return CraneWork(ships.moves, fewest, most) if most.any() else None


def replay(log: LineUp, table: CallsTable, span_min: int, streams: Streams) -> LineUp:
    """The log for one replication. A larger scale keeps every ship of a smaller one, and adds more."""
    index, copy, shift = [], [], []
    for layer in range(math.ceil(table.scale)):
        rng = streams.named("scale", layer)
        chosen = np.flatnonzero(rng.random(len(log)) < table.scale - layer)
        weeks = rng.integers(1, _COPY_WITHIN_WEEKS, len(log), endpoint=True) * rng.choice([-1, 1], len(log))
        moved = weeks * _WEEK_MIN + rng.normal(0, _COPY_BLUR_MIN, len(log)) if layer else np.zeros(len(log))
        jitter = streams.named("jitter", layer).normal(0, 60 * table.jitter_hours, len(log))
        index.append(chosen)
        copy.append(np.full(len(chosen), layer))
        shift.append(np.rint(moved + jitter)[chosen].astype(np.int64))
    ships, layers = log.take(np.concatenate(index)), np.concatenate(copy)
    names = [
        f"{call} copy {layer}" if layer else call for call, layer in zip(ships.call, layers, strict=True)
    ]
    ships = replace(ships, call=np.array(names, object))
    # Reflecting at both ends keeps every ship within the span without thinning the traffic there.
    folded = (ships.arrival_min + np.concatenate(shift)) % (2 * span_min)
    return ships.arriving_at(np.minimum(folded, 2 * span_min - 1 - folded))
