"""Telling which call a row means: by its number, or else by its vessel and a time nearby."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import timedelta

from scenarios.files.cells import folded, squashed
from scenarios.line_ups.port_calls import PortCall
from scenarios.line_ups.rows import Row

_SAME_NUMBER = timedelta(days=30)
"""A number that comes again after so long is another call's."""
_SAME_VESSEL = timedelta(days=5)
"""The most that a call without a number moves from one file to the next. A weekly service takes longer."""
_SAME_MOMENT = timedelta(hours=6)
"""No vessel calls twice within this time, whatever the numbers say."""
_REPEAT = re.compile(r" #\d+$")
_OUR_NUMBER = re.compile(r" \d{4}-\d\d-\d\d( #\d+)?$")


def without_repeats(rows: list[Row]) -> list[Row]:
    """One row for each call. Where a vessel's rows are for the same time, the lower one updates the upper."""
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        group = groups[row.call, squashed(row.vessel)]
        at = next((at for at, other in enumerate(group) if _repeats(row, other)), None)
        if at is None:
            group.append(row)
            continue
        given = {name: value for name, value in vars(row).items() if value}
        given["facts"] = group[at].facts | row.facts
        group[at] = replace(group[at], **given)
    return sorted((row for group in groups.values() for row in group), key=lambda row: row.index)


def _repeats(row: Row, other: Row) -> bool:
    if not row.call and not row.vessel:
        return False
    if not row.time or not other.time:
        return True
    begins = max(row.start or row.time, other.start or other.time)
    if (row.start or row.time) != (other.start or other.time) and any(
        end and end <= begins for end in (row.end, other.end)
    ):
        return False
    if row.call:
        return abs(row.time - other.time) < _SAME_VESSEL
    # Ships that are yet to be named share a name, such as TBN.
    return row.time == other.time and row.place == other.place


def matches(rows: list[Row], known: Mapping[str, PortCall], presumed: Collection[str]) -> dict[int, str]:
    """The known call of each row that has one, by the row's index. The surest pairs are taken first.

    The calls in `presumed` are not known to have berthed, but only taken to.
    """
    by_key: dict[str, list[PortCall]] = defaultdict(list)
    for call in known.values():
        for key in _keys(call.call, call.vessel, call.imo):
            by_key[key].append(call)
    pairs = []
    for row in rows:
        keys = _keys(row.call, row.vessel, row.facts.get("imo", ""))
        for call in {call.call: call for key in keys for call in by_key[key]}.values():
            if doubt := _doubt(row, call, call.call in presumed):
                pairs.append((doubt, row.index, call.call))
    found: dict[int, str] = {}
    taken = set()
    for _, index, name in sorted(pairs):
        if index not in found and name not in taken:
            found[index] = name
            taken.add(name)
    return found


def _keys(call: str, vessel: str, imo: str) -> list[str]:
    keys = {"call": folded(_REPEAT.sub("", call)), "vessel": squashed(vessel), "imo": imo}
    return [f"{kind} {key}" for kind, key in keys.items() if key]


def _doubt(row: Row, call: PortCall, presumed: bool) -> tuple[int, timedelta] | None:
    """Lower for a surer match, and None for none."""
    times = [time for time in (call.arrival, call.start) if time]
    apart = min(abs(row.time - time) for time in times) if row.time else timedelta(0)
    if row.call and folded(_REPEAT.sub("", row.call)) == folded(_REPEAT.sub("", call.call)):
        other_vessel = bool(row.vessel) and squashed(row.vessel) != squashed(call.vessel)
        if (call.sailed and (apart > _SAME_NUMBER or other_vessel)) or (
            _REPEAT.search(row.call) and row.call != call.call
        ):
            return None
        return int(other_vessel), apart + timedelta(seconds=row.call != call.call)
    if call.imo and row.facts.get("imo", call.imo) != call.imo:
        return None
    if not row.time:
        return None if row.call or not call.is_open else (2, call.arrival - call.arrival.min)
    if call.berthed and not presumed and row.time > (call.end or call.arrival) + _SAME_MOMENT:
        return None
    reach = _SAME_MOMENT if row.call and not is_our_number(call.call) else _SAME_VESSEL
    return (2, apart) if apart <= reach else None


def is_our_number(call: str) -> bool:
    """Whether `new_number` made it up."""
    return _OUR_NUMBER.search(call) is not None


def new_number(row: Row, taken: Collection[str]) -> str:
    """The row's own number, or else its vessel and day. One that is taken gets `#2`."""
    number = base = row.call or f"{row.vessel[:400] or 'Ship'} {row.time:%Y-%m-%d}"
    count = 1
    while number in taken:
        count += 1
        number = f"{base} #{count}"
    return number
