"""Berths that share their customers, but not their queue: two terminals that lines move between."""

from itertools import combinations

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Floats
from scenarios.logs.quay import tuning
from scenarios.logs.quay.alongside import ready_times, stays, total_at


def berth_changes(calls: pd.DataFrame, names: list[str]) -> Floats:
    """For each two of the berths, how often a vessel's call at one was followed by a call at the other."""
    codes = pd.Index(names).get_indexer(pd.Index(calls["berth"]))
    vessels, codes = calls["vessel"].to_numpy()[codes >= 0], codes[codes >= 0]
    before = pd.Series(codes).groupby(vessels).shift().to_numpy()
    returned = ~np.isnan(before)
    changes = np.zeros((len(names), len(names)))
    np.add.at(changes, (before[returned].astype(int), codes[returned]), 1)
    return changes + changes.T


def separate_queues(calls: pd.DataFrame, berths: list[str]) -> list[list[str]]:
    """The berths in parts of two or more, each with ships that wait for it though another part has room."""
    calls = calls[calls["berth"].isin(berths) & calls["berthed"].notna()]
    use = calls["berth"].value_counts()
    regular = [str(name) for name in use.index[4 * use >= use.max()]]
    if not 4 <= len(regular) <= tuning.MOST_BERTHS_HALVED:
        return [berths]
    # Ships that are too large for some berth keep to the others for that reason alone.
    sizes = calls[["length_m", "draft_m"]]
    fitting = ~(sizes > sizes.groupby(calls["berth"]).max().loc[regular].min()).any(axis=1).to_numpy()
    half = _least_linked_half(berth_changes(calls[fitting], regular))
    if half is None:
        return [berths]
    changes = berth_changes(calls, regular + [name for name in berths if name not in regular])
    links = changes[len(regular) :, : len(regular)]
    sides = np.r_[half, links[:, half].mean(axis=1) > links[:, ~half].mean(axis=1)]
    names = np.array(regular + [name for name in berths if name not in regular], object)
    first = calls["berth"].isin(names[sides]).to_numpy()
    room = int(half.sum()), int((~half).sum())
    if _wait_beside_room(calls, first, fitting, room) < tuning.LEAST_WAIT_BESIDE_ROOM:
        return [berths]
    return [part for side in (sides, ~sides) for part in separate_queues(calls, names[side].tolist())]


def _least_linked_half(changes: Floats) -> Flags | None:
    """The berths that ships least often change to from the rest, if that is clearly less than by chance.

    Returns to the same berth are left out: a ship's usual berth does not make a terminal.
    """
    count = len(changes)
    pairs = np.triu(np.ones((count, count), bool), 1)
    chance = np.outer(changes.sum(axis=1), changes.sum(axis=1))
    halves = [
        np.isin(np.arange(count), members)
        for size in range(2, count // 2 + 1)
        for members in combinations(range(count), size)
    ]
    total = changes[pairs].sum()
    best, least = None, tuning.MOST_CHANGES_ACROSS
    for half in halves if total and chance.all() else ():
        across = pairs & (half[:, None] != half)
        seen, due = changes[across].sum() / total, chance[across].sum() / chance[pairs].sum()
        # The normal tail's bound, counted once for each half that is tried.
        p_value = len(halves) * np.exp(-total * (seen - due) ** 2 / (2 * due * (1 - due))) / 2
        ratio = seen * (1 - due) / max(due * (1 - seen), 1e-9)
        if ratio < least and p_value < tuning.HALVES_P_VALUE:
            best, least = half, ratio
    return best


def _wait_beside_room(calls: pd.DataFrame, first: Flags, fitting: Flags, room: tuple[int, int]) -> float:
    """The share of the fitting ships' waiting during which their half was full and the other was not."""
    starts, _ = stays(calls)
    ends, ready = starts + 3600 * calls["handling_hours"].to_numpy(), ready_times(calls, starts)
    times = np.unique(np.r_[ready, starts, ends])
    full = [total_at(times, starts[at], ends[at]) >= n for at, n in zip((first, ~first), room, strict=True)]
    waiting = [total_at(times, ready[at & fitting], starts[at & fitting]) for at in (first, ~first)]
    beside = waiting[0] * (full[0] & ~full[1]) + waiting[1] * (full[1] & ~full[0])
    return float(beside[:-1] @ np.diff(times) / max((starts - ready)[fitting].sum(), 1))
