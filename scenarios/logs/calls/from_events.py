"""DCSA events as the table of a call log, with a row for each call."""

from collections import Counter
from typing import NamedTuple

from scenarios.dcsa.facts import Facts, Timestamp
from scenarios.dcsa.grouping import EventCall
from scenarios.dcsa.ledger import Ledger
from scenarios.dcsa.reading import events_and_errors
from scenarios.files.remarks import Remarks, counted
from scenarios.files.tables.header_search import Header
from scenarios.files.tables.opening import HeldRows, Table
from terminal.errors import InputError

_HEADERS = ["call", "vessel", "arrival", "berthed", "departed", "berth", "terminal", "length_m", "draft_m", "moves", "UNLocationCode", "vesselTypeCode"]  # fmt: skip


class EventTable(NamedTuple):
    """A row's line is the number of its call's first event in the file."""

    table: Table
    events: dict[int, int]
    """By line, how many events the row stands for."""
    unused: int
    """The events of calls that have no row."""
    errors: list[tuple[int, str]]
    """The number of each value that is no usable event, and why."""


def event_table(data: bytes, remarks: Remarks) -> EventTable:
    """Calls that have not both berthed and sailed are left out, unless none has."""
    results = list(enumerate(events_and_errors(data, remarks), 1))
    events = [(number, event) for number, (event, _) in results if event]
    errors = [
        (number, f"not a usable event: {error.message} ({error.path})")
        for number, (_, error) in results
        if error
    ]
    calls = Ledger(event for _, event in events).calls()
    used = [call for call in calls if call.facts.berthed() and call.facts.sailed()]
    if not used:
        used = [call for call in calls if not call.facts.ended() and all(_stay(call.facts))]
        remarks.warnings.append(
            "No call has an actual berthing and departure, so planned and estimated times stand in."
        )
    if not used:
        raise InputError(
            f"of {counted(len(calls), 'call')} in the DCSA events, none has both an arrival at a berth and a departure."
        )
    remarks.notes.append(
        f"A row is a DCSA event, and a line its number. Of their {counted(len(calls), 'call')}, "
        f"{len(calls) - len(used):,} are left out as omitted, cancelled, declined or not finished."
    )
    if estimated := sum(not call.facts.came() and call.facts.eta() is not None for call in used):
        remarks.warnings.append(
            f"For {counted(estimated, 'call')} the last ETA stands in for the arrival, since no event tells when "
            "the ship reached the pilot or the anchorage. An ETA that was moved to suit the berth hides a wait."
        )
    counts = Counter(event.subject for _, event in events)
    firsts = {event.subject: number for number, event in reversed(events)}
    lines = [min(firsts[subject] for subject in call.subjects) for call in used]
    sizes = {
        line: sum(counts[subject] for subject in call.subjects)
        for line, call in zip(lines, used, strict=True)
    }
    rows = [_row(call) for call in used]
    filled = [column for column in range(len(_HEADERS)) if any(row[column] for row in rows)]
    held = HeldRows(
        [(line, [row[column] for column in filled]) for line, row in zip(lines, rows, strict=True)], "\t"
    )
    table = Table(Header(0, [_HEADERS[column] for column in filled]), held)
    return EventTable(table, sizes, len(events) - sum(sizes.values()), errors)


def _stay(facts: Facts) -> tuple[Timestamp | None, Timestamp | None]:
    start, end = (
        facts.timestamp("BERTH", moment, "PLN", "REQ") or facts.timestamp("BERTH", moment, "EST")
        for moment in ("ARRI", "DEPA")
    )
    return facts.berthed() or start, facts.sailed() or end


def _row(call: EventCall) -> list[str]:
    facts = call.facts
    start, end = _stay(facts)
    arrival = facts.came() or facts.eta()
    if arrival and start and not facts.came() and arrival.seconds > start.seconds:
        arrival = start
    located = (
        facts.located("ARRI", "ACT"),
        facts.located("DEPA", "ACT"),
        facts.located("ARRI", "PLN", "REQ", "OWN"),
        facts.located("ARRI", "EST"),
    )
    moves = facts.moves()
    return [
        call.name,
        facts.particular("vessel") or facts.particular("imo") or call.name,
        *(one.time.replace(microsecond=0).isoformat() if one else "" for one in (arrival, start, end)),
        next((one.location[0] for one in located if one and one.location[0]), ""),
        facts.particular("terminal") or "",
        *(f"{size:.4f}" if (size := facts.particular(name)) else "" for name in ("length_m", "draft_m")),
        "" if moves is None else f"{moves:.0f}",
        facts.particular("port") or "",
        facts.particular("type") or "",
    ]
