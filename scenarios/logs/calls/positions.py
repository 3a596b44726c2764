"""Where along the quay each row's ship lay, in metres, and the work that was done on it."""

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Floats, Texts, each, groups, says_nothing
from scenarios.files.quantities import METRES
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.units import unit_of
from scenarios.logs.calls.row_account import RowAccount
from scenarios.logs.columns.counts import read_counts, read_cranes, read_ends
from scenarios.logs.columns.fields import Fields
from scenarios.logs.columns.quay_columns import MOST_CRANES, MOST_MOVES
from scenarios.logs.columns.vocabulary import MOVE_PARTS, POSITION_PAIRS

_FEWEST_SHIPS = 8
"""A spacing is estimated from at least this many ships,"""
_LARGEST_ERROR = 0.1
"""and only if its standard error is at most this share of it."""
_ROOM = (0.8, 2.0)
"""A spacing suits a berth if the ships there usually take between these multiples of their length."""
_NUMBERED = 0.3
"""Marks that lie closer than this share of the ship's length are numbers of bollards, not metres."""
_SHORTEST_M, _LONGEST_M = 40, 1_000
"""The least that ships of unknown length usually take of a quay, and the most that any ship does."""


def read_work(fields: Fields, account: RowAccount, remarks: Remarks) -> dict[str, Floats]:
    """`moves` and `cranes`. Zero means unknown, as it does in a line-up before the cargo is declared."""
    work = {}
    for name, parts, read, most in (
        ("moves", ("moves", *MOVE_PARTS), read_counts, MOST_MOVES),
        ("cranes", ("cranes",), read_cranes, MOST_CRANES),
    ):
        total = np.zeros(len(account.lines))
        for part in filter(fields.mapping.__contains__, parts):
            values = read(fields.cells(part))
            bad = _filled(fields.cells(part)) & ~((values >= 0) & (values <= most))
            _warn_of_unknown(name, part, bad, fields, account, remarks)
            total += np.where(bad, np.nan, np.nan_to_num(values))
        work[name] = np.where(total > 0, total, np.nan)
    return work


def read_positions(
    fields: Fields, berths: Texts, spacing_m: float | None, account: RowAccount, remarks: Remarks
) -> dict[str, Floats]:
    """`from_m` and `to_m`, the lower first. Module n runs from n - 1 spacings to n; bollard n stands at n."""
    start, end = next((pair for pair in POSITION_PAIRS if pair[0] in fields.mapping), ("", ""))
    if not start:
        if spacing_m:
            remarks.warnings.append("--spacing-m has no effect: no column is read as bollards or modules.")
        return {name: np.full(len(berths), np.nan) for name in ("from_m", "to_m")}
    length = fields.quantity("length_m")
    length = np.where((length > 0) & (length < _LONGEST_M), length, np.nan)
    one, other = read_ends(fields.cells(start))
    if end in fields.mapping:
        other = read_ends(fields.cells(end))[0]
    elif start == "from_module":
        other = np.where(np.isnan(other), one, other)
    low, high = np.minimum(one, other), np.maximum(one, other)
    if start == "from_module":
        low -= 1
    blank = (one == 0) & (other == 0)
    low[blank] = high[blank] = np.nan

    unit = unit_of(fields.mapping[start][0]) or ""
    if start == "from_m" and (unit in METRES or not _are_numbered(high - low, length)):
        scale = np.full(len(low), METRES.get(unit, 1.0))
        if spacing_m:
            remarks.warnings.append(f"--spacing-m has no effect: {fields.header(start)} is in metres.")
    elif spacing_m:
        scale = np.full(len(low), spacing_m)
    else:
        scale = _estimated_spacings(high - low, length, berths, account.kept, fields.header(start), remarks)
    low, high = low * scale, high * scale
    if end not in fields.mapping:
        alone = np.isnan(other)
        low, high = np.where(alone, one * scale, low), np.where(alone, one * scale + length, high)

    bad = (high - low > _LONGEST_M) | (high == low) | (np.isnan(one) & _filled(fields.cells(start)))
    _warn_of_unknown("The position", start, bad, fields, account, remarks)
    return {"from_m": np.where(bad, np.nan, low.round(2)), "to_m": np.where(bad, np.nan, high.round(2))}


def _filled(cells: Texts) -> Flags:
    return ~each(cells, says_nothing, bool)


def _warn_of_unknown(
    what: str, field: str, bad: Flags, fields: Fields, account: RowAccount, remarks: Remarks
) -> None:
    if where := account.describe(bad):
        example = fields.text(field, int(np.argmax(bad & account.kept)))
        remarks.warnings.append(
            f"{what} is left unknown in {where}, where {fields.header(field)} is such as {example}."
        )


def _are_numbered(widths: Floats, lengths: Floats) -> bool:
    narrow = widths < np.where(np.isnan(lengths), _SHORTEST_M, _NUMBERED * lengths)
    return bool(2 * narrow.sum() > np.isfinite(widths).sum())


def _estimated_spacings(
    steps: Floats, lengths: Floats, berths: Texts, kept: Flags, header: str, remarks: Remarks
) -> Floats:
    """Each row's spacing, from the further bollards or modules that a longer ship takes. NaN if none shows.

    Rows that are filtered out count too, so that a filter does not move the ships.
    """
    known = np.flatnonzero((steps > 0) & (lengths > 0))
    ships = {berth: np.array([lengths[known[at]], steps[known[at]]]) for berth, at in groups(berths[known])}
    own = {berth: found for berth, there in ships.items() if (found := _spacing([there]))}
    common = _spacing([ships[berth] for berth in own or ships])
    if common is None and not own:
        remarks.warnings.append(
            f"{header} numbers bollards or modules, and the ships' lengths do not tell how far apart they "
            "are. To have positions read, give --spacing-m METRES."
        )
        return np.full(len(steps), np.nan)
    usual = common or np.nan
    special: dict[str, float] = {}
    for berth, (length, taken) in ships.items():
        per_metre = np.median(taken / length)
        if not _ROOM[0] <= per_metre * usual <= _ROOM[1]:
            # A jetty may be one module, however long its ships are.
            metres = own.get(berth, np.nan)
            special[berth] = metres if _ROOM[0] <= per_metre * metres <= _ROOM[1] else np.nan
    spacings = each(berths, lambda berth: special.get(berth, usual), float)
    used = pd.Series(spacings[kept & np.isfinite(steps)]).value_counts()
    if len(used):
        others = sorted({b for b in berths[kept] if special.get(b, 0) > 0 and special[b] != used.index[0]})
        apart = ", ".join(f"{special[berth]:g} m at {quoted(berth)}" for berth in others[:4])
        remarks.notes.append(
            f"The bollards or modules under {header} are taken to be {used.index[0]:g} m apart"
            f"{f' ({apart})' if apart else ''}, judging by the ships' lengths. --spacing-m overrules that."
        )
    return spacings


def _spacing(berths: list[Floats]) -> float | None:
    """From the slope of steps on length within berths, which the room left for mooring does not bias.

    Each berth has a row of its ships' lengths and a row of their steps.
    """
    ships = sum(there.shape[1] for there in berths)
    if ships < _FEWEST_SHIPS:
        return None
    length, steps = np.hstack([there - there.mean(axis=1, keepdims=True) for there in berths])
    spread, together = length @ length, length @ steps
    if spread < ships or together <= 0:
        return None
    slope = together / spread
    freedom = max(1, ships - len(berths) - 1)
    error = np.sqrt(((steps - slope * length) ** 2).sum() / freedom / spread) / slope
    return max(1.0, round(1 / slope)) if error <= _LARGEST_ERROR else None
