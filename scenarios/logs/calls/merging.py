"""The rule by which several stays become one call."""

import math
import re

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Texts, each, folded, says_nothing
from scenarios.logs.calls import tuning

_STOP_SUFFIX = re.compile(r"(?<=.)[-/._]\d\d?$")

COLUMNS = (
    "call", "vessel", "arrival", "berthed", "departed", "handling_hours", "berth", "terminal", "class",
    "length_m", "draft_m", "weight", "latest_departure",
)  # fmt: skip
QUAY_COLUMNS = ("from_m", "to_m", "moves", "cranes")
TEXT_COLUMNS = ("call", "vessel", "berth", "terminal", "class")
TIME_COLUMNS = ("arrival", "berthed", "departed", "latest_departure")


def group_stays(stays: pd.DataFrame) -> pd.DataFrame:
    """The stays in order within each call, with a `group` number that those of one call share."""
    vessels = pd.factorize(each(stays["vessel"].to_numpy(), folded))[0]
    numbers = stays["call"].to_numpy()
    stems = pd.factorize(each(numbers, lambda number: _STOP_SUFFIX.sub("", number)))[0]
    start = stays["berthed"].fillna(stays["arrival"]).to_numpy()
    row_start = pd.Series(start).groupby(stays["row"].to_numpy()).transform("min").to_numpy()
    order = np.lexsort((start, stays["row"], row_start, stems, vessels))
    stays = stays.take(order).reset_index(drop=True)
    related = np.r_[False, (np.diff(vessels[order]) == 0) & (np.diff(stems[order]) == 0)]
    stays["group"] = np.cumsum(~_continues(stays, related.tolist()))
    return stays.take(np.lexsort((start[order], stays["group"]))).reset_index(drop=True)


def _continues(stays: pd.DataFrame, related: list[bool]) -> Flags:
    """Whether each stay belongs to the call of the one before it."""
    row, number, berth, arrival, berthed, departed = (
        stays[name].tolist() for name in ("row", "call", "berth", "arrival", "berthed", "departed")
    )
    unnamed = each(stays["vessel"].to_numpy(), says_nothing, bool).tolist()
    result = [False] * len(row)
    end = math.nan
    for this in np.flatnonzero(related).tolist():
        last = this - 1
        end = end if related[last] else departed[last]
        if row[this] == row[last]:
            result[this] = True
        elif number[this] and number[this] == number[last]:
            result[this] = (
                arrival[this] - (arrival[last] if math.isnan(end) else end) <= tuning.SAME_NUMBER_SECONDS
            )
        elif not unnamed[this]:
            reach = tuning.SHIFT_SECONDS if berth[this] != berth[last] else tuning.SAME_BERTH_SECONDS
            came_anew = end < arrival[this] < berthed[this]
            follows = abs(berthed[this] - end) <= reach and not came_anew
            result[this] = follows or arrival[this] == arrival[last]
        end = end if result[this] and not departed[this] > end else departed[this]
    return np.array(result, dtype=bool)


def merge_stays(stays: pd.DataFrame) -> pd.DataFrame:
    """One call for each group, in order of arrival. Stays `at_anchor` count only for the arrival."""
    whole = stays.groupby("group").agg(arrival=("arrival", "min"), line=("line", "min"))
    stays = stays[~stays["at_anchor"]]
    # A row that stands twice in the file gives its handling time once.
    repeated = stays.duplicated(["group", "berth", "arrival", "berthed", "departed", "handling"])
    # Time during which stays overlap counts once.
    covered = stays.groupby("group")["departed"].cummax().groupby(stays["group"]).shift()
    alongside = (stays["departed"] - np.fmax(stays["berthed"], covered)).clip(lower=0)
    known = {name: stays[name].where(stays[name] != "") for name in TEXT_COLUMNS}
    handling = stays["handling"].fillna(alongside).mask(repeated, 0)
    grouped = stays.assign(handling=handling, **known).groupby("group")
    calls = grouped[[*TEXT_COLUMNS, "weight", "from_m", "to_m"]].first().join(whole)
    calls = calls.join(grouped[["departed", "length_m", "draft_m", "latest_departure", "cranes"]].max())
    # A figure that several stays repeat is the whole call's.
    calls["moves"] = stays[["group", "moves"]].dropna().drop_duplicates().groupby("group")["moves"].sum()
    calls["berthed"] = grouped["berthed"].min()
    seconds = grouped["handling"].sum()
    # Hours written with six decimals come back as the whole seconds that they were.
    snapped = ((seconds - seconds.round()).abs() < 0.002) & (seconds >= 1)
    calls["handling_hours"] = seconds.where(~snapped, seconds.round()) / 3600
    return calls.sort_values(["arrival", "line"], kind="stable")


def finish_calls(calls: pd.DataFrame) -> pd.DataFrame:
    """The calls with the columns and types that `CallLog` promises."""
    texts = {name: calls[name].to_numpy(dtype=object, na_value="") for name in TEXT_COLUMNS}
    texts["call"] = _unique_numbers(texts["call"])
    times = {name: pd.to_datetime(calls[name], unit="s").astype("datetime64[ns]") for name in TIME_COLUMNS}
    calls = calls.assign(**texts, **times).astype(dict.fromkeys(TEXT_COLUMNS, str))
    return calls[[*COLUMNS, "line", *QUAY_COLUMNS]].reset_index(drop=True)


def _unique_numbers(numbers: Texts) -> Texts:
    width = max(4, len(str(len(numbers))))
    given = set(numbers)
    if given == {""}:
        return np.array([f"C{str(count).zfill(width)}" for count in range(1, len(numbers) + 1)], dtype=object)
    if len(given) == len(numbers) and "" not in given:
        return numbers
    copies: dict[str, int] = {}
    result = []
    for position, number in enumerate(numbers, 1):
        name = base = number or f"C{position:0{width}}"
        while name in copies or (name != number and name in given):
            copies[base] = copies.get(base, 1) + 1
            name = f"{base} #{copies[base]}"
        copies[name] = 1
        result.append(name)
    return np.array(result, dtype=object)
