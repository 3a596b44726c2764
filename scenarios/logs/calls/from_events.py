"""DCSA events as the table of a call log, with a row for each call."""

from typing import NamedTuple

import numpy as np

from scenarios.dcsa.facts import Facts, Timestamp
from scenarios.dcsa.grouping import EventCall
from scenarios.dcsa.ledger import Ledger
from scenarios.dcsa.reading import events_and_errors, summarised
from scenarios.files.remarks import Remarks, counted
from scenarios.files.tables.header_search import Header, Row
from scenarios.files.tables.opening import HeldRows, Table
from scenarios.logs.calls.row_account import RowAccount
from terminal.errors import InputError

_HEADERS = (
    "call", "vessel", "arrival", "berthed", "departed", "berth", "terminal", "length_m", "draft_m", "moves",
    "UNLocationCode", "vesselTypeCode",
)  # fmt: skip


class EventTable(NamedTuple):
    """A row's line is the number of its call's first event in the file."""

    table: Table
    lines: list[int]
    """For each event, the line of its call's row, or zero."""
    errors: dict[int, str]
    """By its index, why a value is no usable event."""

    def account_of_events(self, of_calls: RowAccount) -> RowAccount:
        """Each event shares the fate of its call. Those of a call without a row are filtered out."""
        reasons = {int(of_calls.lines[row]): reason for row, reason in of_calls.reasons.items()}
        rejected = {index: reasons[line] for index, line in enumerate(self.lines) if line in reasons}
        kept = np.isin(self.lines, of_calls.lines[of_calls.kept])
        return RowAccount(np.arange(1, len(self.lines) + 1), kept, rejected | self.errors)

    def table_of_events(self) -> Table:
        """For each event, its call's row."""
        rows = dict(self.table.all_rows())
        held = HeldRows(
            [(number, rows.get(line, ["unknown"])) for number, line in enumerate(self.lines, 1)], "\t"
        )
        return Table(self.table.header, held)


def event_table(data: bytes, remarks: Remarks) -> EventTable:
    """Calls that have not both berthed and sailed are left out, unless none has."""
    results, feedback = events_and_errors(data)
    remarks.warnings += summarised([one for one in feedback if one.severity != "ERROR"])
    calls = _usable(Ledger(event for event, _ in results if event).calls(), remarks)
    firsts = {event.subject: number for number, (event, _) in reversed(list(enumerate(results, 1))) if event}
    lines = [min(firsts[subject] for subject in call.subjects) for call in calls]
    line_of = {subject: line for line, call in zip(lines, calls, strict=True) for subject in call.subjects}
    rows = [_row(call) for call in calls]
    filled = [column for column in range(len(_HEADERS)) if any(row[column] for row in rows)]
    held: list[Row] = [
        (line, [row[column] for column in filled]) for line, row in zip(lines, rows, strict=True)
    ]
    table = Table(Header([_HEADERS[column] for column in filled], 0, len(filled)), HeldRows(held, "\t"))
    errors = {
        index: f"not a usable event: {error.message}, at {error.path}"
        for index, (_, error) in enumerate(results)
        if error
    }
    return EventTable(table, [line_of.get(event.subject, 0) if event else 0 for event, _ in results], errors)


def _usable(calls: list[EventCall], remarks: Remarks) -> list[EventCall]:
    used = [call for call in calls if call.facts.berthed() and call.facts.sailed()]
    if not used:
        used = [call for call in calls if not call.facts.ended() and all(_stay(call.facts))]
        remarks.warnings.append("No call has an actual berthing and departure: planned times stand in.")
    if not used:
        raise InputError(
            f"the DCSA events are of {counted(len(calls), 'call')}, and none has a time of arrival at a "
            "berth and one of departure."
        )
    remarks.notes.append(
        f"A row is a DCSA event, and a line its number. Of {counted(len(calls), 'call')}, "
        f"{len(calls) - len(used):,} are filtered out as omitted, cancelled, declined or not finished."
    )
    if estimated := sum(not call.facts.came() and call.facts.eta() is not None for call in used):
        remarks.warnings.append(
            f"In {counted(estimated, 'call')} the last ETA stands in for the arrival, since no event tells "
            "when the ship reached the pilot or the anchorage. An ETA that was moved to suit the berth "
            "hides a wait."
        )
    return used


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
