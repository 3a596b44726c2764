"""What becomes of the calls that a newer export does not list."""

from collections.abc import Collection
from datetime import datetime, timedelta

from scenarios.files.remarks import counted, listed
from scenarios.line_ups.port_calls import PortCall

_FEWEST_IN_EXPORT = 5
"""A file with fewer calls is taken to be news of these alone."""


def settle_unlisted(
    calls: dict[str, PortCall], named: Collection[str], now: datetime
) -> tuple[list[str], list[str]]:
    """Mark as sailed those whose time is over. Return them, and those that are missed in the export.

    Exports drop a ship once it has sailed. But a file may also be about a few ships only: so a call that is
    still due is kept, and one that is overdue has sailed only if the `named` calls are the majority.
    """
    others = [call for call in calls.values() if call.is_open and call.call not in named]
    gone = [call for call in others if call.end and call.end <= now]
    whole = len(named) >= max(_FEWEST_IN_EXPORT, len(others) - len(gone))
    if whole:
        lying = [call for name in named if (call := calls[name]).berthed and call.is_open]
        gone += [call for call in others if call not in gone and _has_left(call, lying, now)]
    else:
        gone = [call for call in gone if call.berthed]
    for call in gone:
        start = min(call.start or call.arrival, now)
        calls[call.call] = call.changed(berthed=True, sailed=True, start=start, end=min(call.end or now, now))
    kept = [call.call for call in others if whole and calls[call.call].is_open]
    return [call.call for call in gone], kept


def _has_left(call: PortCall, lying: list[PortCall], now: datetime) -> bool:
    if call.berthed:
        return any(_takes_place(other, call) for other in lying)
    return call.arrival + timedelta(hours=call.handling_hours) <= now


def _takes_place(later: PortCall, call: PortCall) -> bool:
    if not (call.berth and call.berth == later.berth and call.start and later.start):
        return False
    if later.start <= call.start or (call.from_m is None) != (later.from_m is None):
        return False
    if call.from_m is None or later.from_m is None:
        return True
    return -(later.length_m or 0) < later.from_m - call.from_m < (call.length_m or 0)


def named_calls(calls: Collection[PortCall]) -> str:
    """Such as `2 calls ('ALBA', 'BORA')`."""
    return f"{counted(len(calls), 'call')} ({listed((call.vessel or call.call for call in calls), 20)})"
