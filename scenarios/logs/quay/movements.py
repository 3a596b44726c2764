"""When the ships of a log came, berthed and sailed, and how much of their terminal each took."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats, Integers

Tables = Sequence[Mapping[str, Any]]
"""Berths or quays, as a scenario file lists them."""

HOUR = pd.Timedelta(hours=1)
_USABLE_SHARE = 0.85
"""Free metres lie in pieces, so a ship surely has room only if it would fit within this share of a quay."""


@dataclass(frozen=True)
class Movements:
    """The calls whose berthing and sailing are logged, in order of arrival. Times are hours from `origin`.

    A ship has room if the `size` of the others at its terminal and its own add up to at most its `room`.
    Both count berths, or metres at a terminal with a quay.
    """

    origin: pd.Timestamp
    arrival: Floats
    berthed: Floats
    sailed: Floats
    terminal: Integers
    size: Floats
    room: Floats
    from_place: Floats
    to_place: Floats
    """Ships follow one another at a place if these ranges overlap. NaN where the log names no one place."""

    def __len__(self) -> int:
        return len(self.arrival)

    def terminals(self) -> list[Integers]:
        """The calls of each terminal."""
        return [np.flatnonzero(self.terminal == code) for code in np.unique(self.terminal)]

    def taken(self, calls: Integers, since: Floats, until: Floats, at: Floats) -> Floats:
        """At each of the times `at`, the size of these calls whose span from `since` to `until` holds it."""

        def passed(times: Floats) -> Floats:
            order = np.argsort(times[calls])
            total: Floats = np.concatenate([[0], np.cumsum(self.size[calls][order])])
            return total[np.searchsorted(times[calls][order], at, side="right")]

        return passed(since) - passed(until)


def movements_of(calls: pd.DataFrame, berths: Tables, quays: Tables) -> Movements:
    """From calls whose `terminal` ties them to these berths and quays."""
    stay = pd.to_timedelta(calls["handling_hours"], unit="h")
    calls = calls.assign(departed=calls["departed"].fillna(calls["berthed"] + stay))
    origin = calls["arrival"].min().normalize()
    calls = calls[calls["berthed"].notna() & calls["departed"].notna()].reset_index(drop=True)
    size, room, low, high = np.full((4, len(calls)), np.nan)
    for terminal, there in calls.groupby("terminal"):
        own = [[t for t in tables if terminal in ("", t.get("terminal", ""))] for tables in (berths, quays)]
        size[there.index], room[there.index] = _size_and_room(there, *own)
        low[there.index], high[there.index] = _places(there, *own)
    arrival, berthed, sailed = (
        ((calls[name] - origin) / HOUR).to_numpy(np.float64) for name in ("arrival", "berthed", "departed")
    )
    codes = pd.factorize(calls["terminal"])[0]
    return Movements(origin, arrival, berthed, np.maximum(sailed, berthed), codes, size, room, low, high)


def _size_and_room(calls: pd.DataFrame, berths: Tables, quays: Tables) -> tuple[Floats, Floats]:
    length, draft = calls["length_m"].to_numpy(np.float64), calls["draft_m"].to_numpy(np.float64)
    fitting = np.zeros(len(calls))
    for berth in berths:
        fitting += ~(length > berth.get("length_m", np.inf)) & ~(draft > berth.get("depth_m", np.inf))
    if not quays or np.isnan(length).all():
        return np.ones(len(calls)), fitting
    metres = np.nan_to_num(length, nan=np.nanmedian(length)) + max(q.get("clearance_m", 0) for q in quays)
    usable = _USABLE_SHARE * sum(quay["length_m"] for quay in quays) + fitting * metres.mean()
    return metres, np.maximum(usable, metres)


def _places(calls: pd.DataFrame, berths: Tables, quays: Tables) -> tuple[Floats, Floats]:
    unknown = np.full(len(calls), np.nan)
    if len(quays) == 1 and not berths and "from_m" in calls:
        return calls["from_m"].to_numpy(np.float64), calls["to_m"].to_numpy(np.float64)
    codes, names = pd.factorize(calls["berth"].where(calls["berth"] != ""))
    if quays or len(names) < len(berths):
        return unknown, unknown
    number = np.where(codes < 0, np.nan, codes)
    return number, number + 0.5
