"""Reading line-ups: each file updates the calls that are known, and every row is accounted for."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from statistics import median

import numpy as np
from pydantic import ValidationError

from scenarios.dcsa import holds_events, read_events
from scenarios.dcsa.events import Event
from scenarios.definition.call_log import LogOptions
from scenarios.definition.scenario import Scenario
from scenarios.files.remarks import Remarks, counted, quoted
from scenarios.files.tables.opening import LIMIT_MB
from scenarios.files.text import read_bytes
from scenarios.line_ups.from_events import Heard, updated_by_events
from scenarios.line_ups.identity import is_our_number, matches, new_number, without_repeats
from scenarios.line_ups.place_names import PlaceNames
from scenarios.line_ups.port_calls import PortCall
from scenarios.line_ups.rows import Row, read_rows
from scenarios.line_ups.sheet import EPOCH, Sheet, open_sheet
from scenarios.line_ups.unlisted import named_calls, settle_unlisted
from scenarios.line_ups.updating import Update, usual_stay_h
from scenarios.logs.calls.reading import check_surplus
from scenarios.logs.calls.row_account import REPEATED_HEADER, RowAccount
from scenarios.logs.columns.filters import kept_rows
from scenarios.logs.columns.mapping import described, naming_columns
from terminal.errors import InputError

Hear = Callable[[bytes, Sequence[PortCall], Remarks], Sequence[PortCall]]
"""Updates calls by a file of DCSA events. A caller gives its own if it knows of earlier events."""
_MOST_NAMED = 50
"""Rejected rows that get a warning each."""


def read_line_ups(
    paths: Iterable[Path],
    options: LogOptions,
    scenario: Scenario,
    now: datetime,
    known: Sequence[PortCall] = (),
    remarks: Remarks | None = None,
    hear: Hear | None = None,
) -> list[PortCall]:
    """The `known` calls, updated call by call from tables or files of DCSA events, oldest first.

    A later file can undo what an earlier one only suggests.
    """
    options = options.model_copy(update={"timezone": options.timezone or scenario.port.timezone})
    calls = {call.call: call for call in known}
    presumed: set[str] = set()
    remarks = remarks or Remarks()
    unlisted: list[str] = []
    said: set[str] = set()
    heard = Heard()
    held: list[Event] = []
    """Files of events that follow one another are taken in as one, so that no doubt is told too early."""

    def hear_files(data: bytes, calls: Sequence[PortCall], own: Remarks) -> list[PortCall]:
        events, held[:] = held + read_events(data, own), []
        return updated_by_events(events, scenario, now, calls, own, heard, options)

    files = [(path, read_bytes(path, LIMIT_MB)) for path in paths]
    are_events = [holds_events(data) for _, data in files]
    for (path, data), (is_events, more_follow) in zip(files, pairwise([*are_events, False]), strict=True):
        own, update = Remarks(), Update(scenario, now, presumed)
        try:
            if is_events and more_follow and not hear:
                held += read_events(data, own)
            elif is_events:
                calls = _read_events(data, update, calls, hear or hear_files, own)
            else:
                _read_table(data, options, update, calls, own)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        remarks.notes += [f"{path.name}: {note}" for note in own.notes[:1]]
        remarks.notes += [f"{path.name}: {note}" for note in own.notes[1:] if note not in said]
        remarks.warnings += [f"{path.name}: {warning}" for warning in own.warnings]
        said.update(own.notes)
        unlisted = update.unlisted
    if unlisted:
        ships = named_calls([calls[number] for number in unlisted])
        remarks.warnings.append(
            f"Not in the newest export, but kept in the plan: {ships}. "
            "To drop a call, mark it as cancelled or departed."
        )
    _complete_lengths(calls, scenario, remarks)
    return list(calls.values())


def _read_events(
    data: bytes, update: Update, calls: dict[str, PortCall], hear: Hear, remarks: Remarks
) -> dict[str, PortCall]:
    """What was only presumed of a call gives way to news of when it comes, berths or sails."""
    sure = {name: calls[name].changed(berthed=False, sailed=False) for name in update.presumed & set(calls)}
    updated = hear(data, list((calls | sure).values()), remarks)
    progress = attrgetter("arrival", "start", "berthed", "cancelled")
    after = {call.call: call for call in updated}
    update.presumed &= {name for name in sure.keys() & after if progress(after[name]) == progress(sure[name])}
    for name in update.presumed:
        after[name] = after[name].changed(berthed=True, sailed=calls[name].sailed)
    return after


def _read_table(
    data: bytes, options: LogOptions, update: Update, calls: dict[str, PortCall], remarks: Remarks
) -> None:
    places = PlaceNames(update.scenario.places(), update.scenario.name)
    class_hours = usual_stay_h(update.scenario)
    sheet = open_sheet(
        data, options, places, update.now, "update" if calls else "line-up", remarks, class_hours is not None
    )
    table, fields = sheet.table, sheet.fields
    with naming_columns(fields.mapping):
        kept = kept_rows(options.where, table.header.names, fields.mapping, fields.columns, remarks)
        account = RowAccount(fields.columns.lines, kept)
        check_surplus(table, fields, account, remarks)
        rows = read_rows(sheet, options, places, account, remarks)
        had_calls = bool(calls)
        named = _apply(without_repeats(rows), sheet, update, calls, account)
        if account.reasons:
            account.require_rows()
    if had_calls and any(row.start for row in rows) and not account.reasons:
        gone, update.unlisted = settle_unlisted(calls, named, update.now)
        update.presumed.update(gone)
        if gone:
            ships = named_calls([calls[number] for number in gone])
            remarks.notes.append(f"Not listed any more, and taken to have sailed: {ships}.")
    if update.planned_at and (since := [calls[name] for name in named if name in update.presumed]):
        remarks.notes.append(
            f"The plan is of {update.planned_at:%Y-%m-%d %H:%M}. Unless a later file says otherwise, "
            f"{named_calls(since)} berthed or sailed since then as planned."
        )
    _tell(sheet, [calls[name] for name in named], account, remarks)
    for numbers, text in (
        (update.guessed_stays, "No stay can be read, so a usual one is assumed, for {}."),
        (update.kept_locks, "The lock holds against the file's other place or time for {}."),
        (update.not_yet_here, "The berthing time is past but the ETA is not, so still expected: {}."),
        (update.never_berthed, "The departure is past but no berthing is given, so still to be planned: {}."),
    ):
        if concerned := [calls[number] for number in dict.fromkeys(numbers) if number in calls]:
            remarks.warnings.append(text.format(named_calls(concerned)))


def _apply(
    rows: list[Row], sheet: Sheet, update: Update, calls: dict[str, PortCall], account: RowAccount
) -> list[str]:
    """Update the calls, and return those that the rows are about."""
    if sheet.planned_at is not None:
        update.planned_at = EPOCH + timedelta(seconds=sheet.planned_at)
    update.has_etas = bool({"arrival", "anchored"} & set(sheet.fields.mapping))
    update.has_starts = "berthed" in sheet.fields.mapping
    update.from_later = any(row.status == "sailed" and row.start and row.start > update.now for row in rows)
    stays = [*filter(None, map(update.stay_hours, rows)), *(call.handling_hours for call in calls.values())]
    update.usual_hours = median(stays) if stays else usual_stay_h(update.scenario)
    found, named = matches(rows, calls, update.presumed), []
    for row in rows:
        old = calls.get(found.get(row.index, ""))
        try:
            if not old and not row.time:
                raise ValueError("it has no arrival time, and is no known call")
            if not old and not row.call and not row.vessel and "vessel" in sheet.fields.mapping:
                raise ValueError("it names no vessel and no call")
            renumbered = old and row.call and is_our_number(old.call) and row.call not in calls
            number = old.call if old and not renumbered else new_number(row, calls)
            calls[number] = update.applied(row, number, old)
        except ValueError as error:
            account.reject(np.arange(len(account.lines)) == row.index, _cause(error))
            continue
        if old and renumbered:
            del calls[old.call]
        named.append(number)
    return named


def _cause(error: ValueError) -> str:
    if not isinstance(error, ValidationError):
        return str(error)
    first = error.errors()[0]
    return f"{first['loc'][0]} cannot be {quoted(str(first['input']))}"


def _tell(sheet: Sheet, calls: list[PortCall], account: RowAccount, remarks: Remarks) -> None:
    rows, used, fields = len(account.lines), int(account.kept.sum()), sheet.fields
    fates = {
        "to plan": sum(call.is_open and not call.berthed for call in calls),
        "alongside": sum(call.is_open and call.berthed for call in calls),
        "sailed": sum(call.sailed for call in calls),
        "cancelled": sum(call.cancelled for call in calls),
        "repeated": used - len(calls),
        "left out": rows - used - len(account.reasons),
        "rejected": len(account.reasons),
    }
    sums = " + ".join(f"{count:,} {fate}" for fate, count in fates.items() if count)
    further = {name: (header,) for name, header in sheet.headers.items()}
    columns = [f"Columns: {described(fields.mapping | further)}"] if sheet.planned_at is None else []
    remarks.notes[:0] = [f"{counted(rows, 'row')} = {sums}.", *columns]
    rejected = []
    for row, reason in sorted(account.reasons.items()):
        name = fields.cells("vessel")[row] or fields.cells("call")[row]
        if reason != REPEATED_HEADER:
            ship = f" ({quoted(name)})" if name else ""
            rejected.append(f"Line {account.lines[row]}{ship} is not used: {reason}.")
    if more := len(rejected[_MOST_NAMED:]):
        rejected[_MOST_NAMED:] = [f"{counted(more, 'more row')} are not used."]
    remarks.warnings[:0] = rejected


def _complete_lengths(calls: dict[str, PortCall], scenario: Scenario, remarks: Remarks) -> None:
    """A ship needs a length to lie at a quay. Its other calls may have one."""
    lengths = {call.vessel: call.length_m for call in calls.values() if call.vessel and call.length_m}
    for call in list(calls.values()) if scenario.quays else ():
        if call.is_open and call.length_m is None and call.vessel in lengths:
            calls[call.call] = call.changed(length_m=lengths[call.vessel])
            remarks.notes.append(f"Call {quoted(call.call)} takes its length from the vessel's other call.")
