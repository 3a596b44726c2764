"""Each ship's wait, split by what held it. It is worked out from the records of a finished run.

Every minute of a wait goes to the first of these that applies, once that minute's ships have berthed:

approach  The ship arrived less than the approach ago.
tide      It could not have passed the channel to berth now.
closure   Closures and outages leave it no place even in an empty port, or they shut all that are free.
room      No berth or stretch that holds it is free. A changeover counts as taken.
cranes    Wherever it has room, fewer than its fewest cranes are free.
choice    It could have berthed, and the policy kept it waiting.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from terminal.model.calls import Minutes
from terminal.model.disruptions import Disruption
from terminal.model.quays import centimetres
from terminal.simulation.records import RunRecords

CAUSES = ("approach", "tide", "closure", "room", "cranes", "choice")
_CLOSURE, _ROOM, _CRANES, _CHOICE = range(2, 6)
# Bounds the memory that a very long queue takes.
_PAIRS_AT_ONCE = 200_000
_Stretch = tuple[float, float]


class _Place(NamedTuple):
    """What a berth or quay offers in each period, and what each call needs of it.

    `longest_cm` is indexed by what is in the way (disruptions, ships, both), by a call's `water`, which
    stands for the stretches that are deep enough for it, and by period. A berth is one centimetre long.
    """

    longest_cm: NDArray[np.int32]
    free_cranes: Minutes
    fits: NDArray[np.bool_]
    water: Minutes
    length_cm: Minutes
    fewest_cranes: Minutes


def split_waits(records: RunRecords, disruptions: Sequence[Disruption] = ()) -> Minutes:
    """The minutes for which each cause (column) held each call (row). A row adds up to the call's wait."""
    briefing, wait = records.briefing, records.start_min - records.calls.arrival_min
    split = np.zeros((len(wait), len(CAUSES)), np.int64)
    spans = np.array(list(_with_water(records)), np.int64).reshape(-1, 3)
    if len(spans):
        shut = [disruption for disruption in disruptions if disruption.kind in ("outage", "closure")]
        turns = np.array([(disruption.start_min, disruption.end_min) for disruption in shut], np.int64)
        stays = records.start_min, records.end_min, records.end_min + briefing.changeover_min
        times = np.unique(np.concatenate([[0], turns.ravel(), *stays]))
        fits = records.calls.fits(briefing.berths)
        places = []
        for number in range(len(briefing.places)):
            own = [disruption for disruption in shut if number in disruption.berths]
            if number < len(briefing.berths):
                places.append(_berth(records, number, own, times, fits[:, number]))
            else:
                places.append(_quay(records, number, own, times))
        for call, period, minutes in _by_period(spans, times):
            np.add.at(split, (call, _causes(places, call, period)), minutes)
    split[:, 0] = briefing.approach_min
    split[:, 1] = wait - split.sum(axis=1)
    return split


def _with_water(records: RunRecords) -> Iterator[tuple[int, int, int]]:
    """The parts of the waits in which approach and tide allowed berthing: call, first minute, end."""
    calls, approach, channel = records.calls, records.briefing.approach_min, records.briefing.channel
    for call in np.flatnonzero(records.start_min > calls.arrival_min + approach).tolist():
        arrival, start = calls.arrival_min.item(call), records.start_min.item(call)
        draft_m = calls.draft_m.item(call)
        if channel is None or math.isnan(draft_m) or not channel.restricts(draft_m):
            yield call, arrival + approach, start
            continue
        for opens, closes in channel.passages(draft_m, approach, arrival):
            if opens + approach < start:
                yield call, opens + approach, min(closes + approach + 1, start)
            if closes + approach >= start:
                break


def _by_period(spans: Minutes, times: Minutes) -> Iterator[tuple[Minutes, Minutes, Minutes]]:
    """The spans cut at the times, a batch at once: the call, period and minutes of each part."""
    call, begin, end = spans.T
    first = times.searchsorted(begin, side="right") - 1
    parts = times.searchsorted(end) - first
    before = parts.cumsum() - parts
    cuts = np.flatnonzero(np.diff(before // _PAIRS_AT_ONCE)) + 1
    for low, high in pairwise([0, *cuts.tolist(), len(spans)]):
        span = np.repeat(np.arange(low, high), parts[low:high])
        period = first[span] + np.arange(len(span)) + before[low] - before[span]
        minutes = np.minimum(end[span], times[period + 1]) - np.maximum(begin[span], times[period])
        yield call[span], period, minutes


def _causes(places: Sequence[_Place], call: Minutes, period: Minutes) -> Minutes:
    room, could_berth = np.zeros((3, len(call)), np.bool_), np.zeros(len(call), np.bool_)
    for place in places:
        here = place.fits[call] & (place.longest_cm[:, place.water[call], period] >= place.length_cm[call])
        room |= here
        could_berth |= here[2] & (place.free_cranes[period] >= place.fewest_cranes[call])
    is_open, is_free, is_both = room
    return np.select([could_berth, is_both, is_open & ~is_free], [_CHOICE, _CRANES, _ROOM], _CLOSURE)


def _berth(
    records: RunRecords, number: int, shut: Sequence[Disruption], times: Minutes, fits: NDArray[np.bool_]
) -> _Place:
    here = records.berth == number
    ends = records.end_min[here] + records.briefing.changeover_min
    is_free = _in_force(times, records.start_min[here], ends) == 0
    whole = [disruption for disruption in shut if not disruption.is_partial]
    is_open = _in_force(times, [own.start_min for own in whole], [own.end_min for own in whole]) == 0
    longest = np.array([is_open, is_free, is_open & is_free], np.int32)[:, None]
    zero, one = (np.broadcast_to(value, len(fits)) for value in (0, 1))
    return _Place(longest, np.broadcast_to(0, len(times)), fits, zero, one, zero)


def _quay(records: RunRecords, number: int, shut: Sequence[Disruption], times: Minutes) -> _Place:
    briefing, calls, here = records.briefing, records.calls, records.berth == number
    quay = briefing.quays[number - len(briefing.berths)]
    length_cm = np.rint(100 * np.nan_to_num(calls.length_m)).astype(np.int64)
    waters: dict[tuple[_Stretch, ...], int] = {}
    water, fewest = np.zeros((2, len(calls)), np.int64)
    fits = np.zeros(len(calls), np.bool_)
    for call in np.flatnonzero(records.start_min > calls.arrival_min + briefing.approach_min).tolist():
        if choices := calls.crane_choices(call, quay):
            deep = tuple(quay.deep_stretches_cm(calls.draft_m.item(call)))
            fits[call], fewest[call], water[call] = True, choices[0], waters.setdefault(deep, len(waters))

    start, end, clearance = records.start_min[here], records.end_min[here], centimetres(quay.clearance_m)
    low = np.rint(100 * records.from_m[here])
    stays = start, end + briefing.changeover_min, low - clearance, low + length_cm[here] + clearance
    ships = list(zip(*(column.tolist() for column in stays), strict=True))
    closed = [(own.start_min, own.end_min, *own.stretch_cm) for own in shut if not own.cranes]
    by_ships = _longest_gaps(times, ships, waters)
    by_both = _longest_gaps(times, ships + closed, waters) if closed else by_ships
    longest = np.stack([_longest_gaps(times, closed, waters), by_ships, by_both])

    used = _in_force(times, start, end, records.cranes[here])
    begins, ends, cranes = ([getattr(own, key) for own in shut] for key in ("start_min", "end_min", "cranes"))
    free_cranes = np.maximum(0, (quay.cranes or 0) - used - _in_force(times, begins, ends, cranes))
    return _Place(longest, free_cranes, fits, water, length_cm, fewest)


def _in_force(
    times: Minutes,
    begins: Minutes | list[int],
    ends: Minutes | list[int],
    amount: Minutes | list[int] | None = None,
) -> Minutes:
    """For each period, the number of the spans that cover it, or the sum of their amounts."""
    began, ended = (np.bincount(times.searchsorted(own), amount, len(times)) for own in (begins, ends))
    return (began - ended).cumsum().astype(np.int64)


def _longest_gaps(
    times: Minutes, obstacles: Iterable[tuple[int, int, float, float]], waters: Iterable[Sequence[_Stretch]]
) -> NDArray[np.int32]:
    """Per water and period, the longest stretch that no obstacle (begin, end, from_cm, to_cm) covers."""
    waters = list(waters) or [()]
    coming: defaultdict[int, list[_Stretch]] = defaultdict(list)
    going: defaultdict[int, list[_Stretch]] = defaultdict(list)
    for begin, end, from_cm, to_cm in obstacles:
        coming[begin].append((from_cm, to_cm))
        going[end].append((from_cm, to_cm))
    changes = sorted({times.item(0), *coming, *going})
    present: list[_Stretch] = []
    longest = []
    for time in changes:
        present += coming.get(time, ())
        for stretch in going.get(time, ()):
            present.remove(stretch)
        present.sort()
        longest.append([_longest_gap(present, deep) for deep in waters])
    return np.array(longest, np.int32).T[:, np.searchsorted(changes, times, side="right") - 1]


def _longest_gap(obstacles: Sequence[_Stretch], deep: Sequence[_Stretch]) -> float:
    longest = 0.0
    for low, end in deep:
        for from_cm, to_cm in obstacles:
            if from_cm >= end:
                break
            if from_cm - low > longest:
                longest = from_cm - low
            if to_cm > low:
                low = to_cm
        longest = max(longest, end - low)
    return longest
