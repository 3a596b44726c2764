"""A policy's saved plans as the frames of a replay: a row for each bar that is drawn at each epoch."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import pandas as pd

from berthwise.report.charts.spells import SPELLS

NONE = -1
_AT_QUAYS = ["from_m", "to_m", "cranes"]


class BarKind(IntEnum):
    """What a row stands for, in the order of drawing."""

    DISRUPTION = 0
    KEPT_FREE = 1
    MOORED = 2
    ANNOUNCED = 3
    WAITING = 4
    HELD = 5
    STARTING = 6
    APPROACHING = 7
    """Arrived, but on its approach or without water. plans.csv calls that `held`."""


_KINDS = {kind.name.lower(): int(kind) for kind in BarKind} | {"held": int(BarKind.APPROACHING)}


def replay_bars(
    plans: pd.DataFrame, calls: pd.DataFrame, berths: Sequence[str], quays: int = 0
) -> pd.DataFrame:
    """Rows in order of `now`, in minutes. `eta`, `start` and `end` are minutes from then.

    `ship` is the place in `calls`; `berth` and `free`, a berth that the ship could have had, are rows of
    the chart. A waiting ship is held if that berth stays empty or goes to a ship that came later. The
    last of `berths` are so many `quays`, which add the columns `from_m`, `to_m` and `cranes`.
    """
    now, rows = _minutes(plans["time_h"]), pd.Index(berths)
    number_of = dict(zip(calls["call"], range(len(calls)), strict=True))
    ships = pd.DataFrame(
        {
            "now": now.astype(np.int64),
            "kind": plans["state"].map(_KINDS),
            "ship": plans["call"].map(number_of),
            "berth": rows.get_indexer(pd.Index(plans["berth"])),
            "free": rows.get_indexer(pd.Index(plans["free_berth"])),
            **{name: _minutes(plans[f"{name}_h"]) - now for name in ("eta", "start", "end")},
        }
    )
    if quays:
        length_m = calls["length_m"].to_numpy()[ships["ship"].to_numpy(int)]
        ships = ships.assign(from_m=plans["from_m"], to_m=plans["from_m"] + length_m, cranes=plans["cranes"])
    at_quay = ships["free"] >= len(berths) - quays
    starting = ships[ships["kind"] == BarKind.STARTING]
    taker_eta = _at_free_berth(ships, starting.groupby(["now", "berth"])["eta"].min())
    held = (ships["free"] != NONE) & ~(taker_eta <= ships["eta"].to_numpy()) | at_quay
    ships.loc[held, "kind"] = BarKind.HELD
    return in_order(ships, _kept_free(ships, held & ~at_quay & np.isnan(taker_eta)))


def _kept_free(ships: pd.DataFrame, left_empty: "pd.Series[bool]") -> pd.DataFrame:
    """A row for each berth that stays empty although a ship waits, until the plan next uses it."""
    next_use = _at_free_berth(ships, ships.groupby(["now", "berth"])["start"].min())
    gaps = ships.assign(kind=BarKind.KEPT_FREE, ship=NONE, berth=ships["free"], free=NONE, eta=0, start=0)
    gaps = gaps.drop(columns=_AT_QUAYS, errors="ignore")
    return gaps.assign(end=next_use)[left_empty & (next_use > 0)].drop_duplicates(["now", "berth"])


def _at_free_berth(ships: pd.DataFrame, by_epoch_and_berth: "pd.Series[float]") -> np.ndarray:
    return by_epoch_and_berth.reindex(pd.MultiIndex.from_frame(ships[["now", "free"]])).to_numpy(np.float64)


def known_spells(spells: pd.DataFrame, epochs: np.ndarray, quays: int = 0) -> pd.DataFrame:
    """Rows for the disruptions that the planner knew of at each epoch. `free` holds their place in SPELLS."""
    first, last = (epochs.searchsorted(_minutes(spells[name])) for name in ("notice_h", "end_h"))
    known = spells.iloc[np.repeat(np.arange(len(spells)), np.maximum(last - first, 0))].reset_index(drop=True)
    known["now"] = np.concatenate([epochs[:0], *(epochs[a:b] for a, b in zip(first, last, strict=True))])
    times = {name: _minutes(known[f"{name}_h"]) - known["now"] for name in ("start", "end")}
    rows = known[["now"]].assign(kind=BarKind.DISRUPTION, ship=NONE, berth=known["row"], eta=0, **times)
    if quays:
        rows = rows.join(known[_AT_QUAYS])
    return rows.assign(free=pd.Index(SPELLS).get_indexer(pd.Index(known["kind"])))


def in_order(*rows: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(rows).sort_values("now", kind="stable", ignore_index=True)


def around(rows: pd.DataFrame, focus_min: float, most: int) -> pd.DataFrame:
    """Whole epochs of at most about `most` rows, the greater part of them from the focus on."""
    now = rows["now"].to_numpy()
    first = max(0, min(int(now.searchsorted(focus_min)) - most // 4, len(now) - most))
    return rows[rows["now"].between(now[first], now[min(first + most, len(now)) - 1])]


def _minutes(hours: "pd.Series[float]") -> "pd.Series[float]":
    return (60 * hours.astype(np.float64)).round()
