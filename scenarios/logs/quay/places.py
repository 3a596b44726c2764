"""How many ships a terminal can hold at once, and what those places are called."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scenarios.files.cells import Integers, groups
from scenarios.files.remarks import Remarks, counted, listed, quoted
from scenarios.logs.calls.occupancy import ships_present
from scenarios.logs.quay import tuning
from scenarios.logs.quay.alongside import ready_times, stays, time_shares
from scenarios.logs.quay.terminals import natural_order


@dataclass(frozen=True)
class Place:
    """Room for one ship: a berth, or one of several at a long quay."""

    berth: str
    """The name in the log; blank for a place that the log does not name."""
    number: int


def warn_of_overlaps(calls: pd.DataFrame, remarks: Remarks) -> None:
    """Say where the log has two ships at one berth at once."""
    calls = calls[(calls["berth"] != "") & calls["berthed"].notna()]
    found = []
    for (_, berth), there in calls.sort_values("berthed", kind="stable").groupby(["terminal", "berth"]):
        left = there["berthed"] + pd.to_timedelta(there["handling_hours"], unit="h").dt.round("s")
        clashes = np.flatnonzero(there["berthed"] < left.cummax().shift())
        if len(clashes):
            holder = int(left.iloc[: clashes[0]].argmax())
            found.append((len(clashes), str(berth), there.iloc[holder], there.iloc[clashes[0]]))
    if found:
        found.sort(key=lambda entry: -entry[0])
        _, berth, first, second = found[0]
        places = ", ".join(f"{count:,} at {quoted(name)}" for count, name, *_ in found[:6]) + ", ..." * (
            len(found) > 6
        )
        remarks.warnings.append(
            "The log has two ships at one berth at once: "
            f"{counted(sum(entry[0] for entry in found), 'overlap')} ({places}), such as "
            f"{quoted(first['vessel'])} (line {first['line']}) and {quoted(second['vessel'])} (line "
            f"{second['line']}) at {quoted(berth)} on {second['berthed']:%Y-%m-%d %H:%M}. Long quays, "
            "shifts and wrong times all cause this. A simulated berth holds one ship."
        )


def find_places(calls: pd.DataFrame, label: str, remarks: Remarks) -> list[Place]:
    """The places of one terminal. `label` starts each remark about it."""
    starts, ends = stays(calls)
    berths = calls["berth"].to_numpy()
    timed = ~np.isnan(starts)
    use = {Place(name, 1): len(at) for name, at in groups(berths) if name}
    if 2 * timed.sum() < len(calls):
        return _in_order(list(use)) or _assumed_places(calls, label, remarks)
    needed = places_needed(calls[timed], named=len(use))
    busiest = sorted(use.values(), reverse=True)[:needed]
    usual = [
        place
        for place in use
        if 2 * use[place] >= np.mean(busiest) or len(calls) < tuning.FEWEST_CALLS_TO_DROP
    ]
    spare = {place: count for place, count in use.items() if place not in usual}
    for name, at in groups(berths[timed]):
        spare |= _further_places(name, ships_present(starts[timed][at], ends[timed][at]))
    places = usual + sorted(spare, key=lambda place: -spare[place])[: max(0, needed - len(usual))]
    unnamed = [
        Place("", number + 1) for number in range(needed - len(places) + sum(not p.berth for p in places))
    ]
    places = _in_order([place for place in places if place.berth]) + unnamed
    _explain(places, use, label, remarks)
    return places


def places_needed(calls: pd.DataFrame, named: int) -> int:
    """The most ships that lay at a terminal at once, less the places that were open only by exception.

    The calls have berthing times, and `named` is the number of their berths' names.
    """
    starts, ends = stays(calls)
    ready = ready_times(calls, starts)
    alongside, in_port = ships_present(starts, ends), ships_present(ready, ends)
    # One or two overlaps at named berths are more likely wrong times than another berth.
    tolerated = max(int(tuning.SHARE_UNPLACED * len(calls)), min(2, len(calls) // 2) if named else 0)
    count = int(np.sort(alongside)[-1 - tolerated])
    in_use, in_demand = time_shares(starts, ends), time_shares(ready, ends)
    work = calls["handling_hours"].sum() * 3600 / (ends.max() - starts.min())
    long_log = len(calls) >= tuning.FEWEST_CALLS_TO_DROP
    while count > 1:
        took, wanted = (alongside >= count).mean(), (in_port >= count).mean()
        # A place that most ships in need of it did not get is an overflow, such as a double berthing.
        overflow = took <= tuning.OVERFLOW_SHARE and 3 * took <= wanted
        overflow = overflow and long_log and work < tuning.HIGHEST_OCCUPANCY * (count - 1)
        # However busy the others are, so is one that nearly always lay empty while ships waited.
        idle = in_use[count] <= min(tuning.IDLE_TIME_SHARE, tuning.IDLE_DEMAND_SHARE * in_demand[count])
        rare = 0 < named < count and in_use[count] <= tuning.RARE_TIME_SHARE and (ready == starts).all()
        if not (overflow or rare or (idle and (long_log or count > named))):
            break
        count -= 1
    return count


def _further_places(berth: str, present: Integers) -> dict[Place, int]:
    """The second, third and later places at a berth, with the number of calls that needed each."""
    return {
        Place(berth, number): int((present >= number).sum())
        for number in range(2 if berth else 1, present.max() + 1)
    }


def _in_order(places: list[Place]) -> list[Place]:
    return sorted(places, key=lambda place: (natural_order(place.berth), place.number))


def _assumed_places(calls: pd.DataFrame, label: str, remarks: Remarks) -> list[Place]:
    hours = calls["handling_hours"]
    span_hours = (calls["arrival"].max() - calls["arrival"].min()) / pd.Timedelta(hours=1) + hours.mean()
    count = math.ceil(hours.sum() / span_hours / tuning.ASSUMED_OCCUPANCY)
    remarks.warnings.append(
        f"{label}The log has neither berths nor berthing times, so the number of berths is a guess: "
        f"{count}, the fewest with occupancy under {tuning.ASSUMED_OCCUPANCY:.0%}. Give the real number with "
        "--set berth_count=N, or list the berths in a scenario file."
    )
    return [Place("", number + 1) for number in range(count)]


def _explain(places: list[Place], use: dict[Place, int], label: str, remarks: Remarks) -> None:
    sentences = []
    for name, count in {
        place.berth: place.number for place in places if place.berth and place.number > 1
    }.items():
        sentences.append(f"{quoted(name)} is a long quay and counts as {count} berths.")
    if unnamed := sum(not place.berth for place in places):
        sentences.append(
            f"It takes {counted(unnamed, 'unnamed berth')} to hold the ships that lay there at once."
        )
    if dropped := _in_order([place for place in use if place not in places]):
        sentences.append(
            f"Left out as seldom used: {listed(place.berth for place in dropped)}. The other berths take the "
            f"{counted(sum(use[place] for place in dropped), 'call')} made there."
        )
    if sentences:
        remarks.notes.append(label + " ".join(sentences))
