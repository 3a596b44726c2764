"""A log with a row for each event, such as arrived, berthed and sailed, as a log of stays.

Every row stays, and gets the times of the stay that it belongs to. The rows of one call then merge as any
others do, and those of a call that lacks a time are rejected, so the account is that of the file's own rows.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Flags, Floats, Integers, Texts, each, folded, says_nothing, tidy
from scenarios.files.remarks import Remarks, counted, listed, quoted
from scenarios.files.tables.header_search import Row
from scenarios.files.tables.opening import Columns, HeldRows, Table
from scenarios.files.times.parsing import TimeSource, read_times, value_texts
from scenarios.files.times.zones import in_utc
from scenarios.logs.calls import event_words as words
from scenarios.logs.calls.anchorages import is_anchorage
from scenarios.logs.calls.event_columns import (
    TIME_KINDS,
    EventColumns,
    Parts,
    find_event_columns,
    has_field,
    may_hold_events,
)
from scenarios.logs.calls.event_words import Kind, is_word
from scenarios.logs.calls.visits import Event, Visit, visits_of
from scenarios.logs.columns.filters import kept_rows
from scenarios.logs.columns.mapping import find_header_named


def by_call(table: Table, options: LogOptions, remarks: Remarks) -> Table:
    """The table with each call's times in columns of their own, if it lists events; else the same table."""
    given = {folded(name): header for name, header in options.map.items()}
    if not may_hold_events(table.first_rows(), given):
        return table
    columns = table.columns(table.header.names)
    found = find_event_columns(columns.cells, given)
    if found is None:
        return table
    events = _events(found, columns, options)
    vessels, calls = _ships(found, columns)
    visits = _visits([event for event in events if not np.isnan(event.seconds)], vessels, calls)
    # Rows with a start and an end may be whole calls, marked with the state that each is in.
    if sum(visit.is_whole for visit in visits) <= (
        len(visits) / 2 if found.end_time or found.estimates else 0
    ):
        return table
    _explain(found, events, visits, remarks)
    cells = _rewritten(found, columns, events, visits, given)
    cells[found.vessel] = vessels
    if found.call:
        cells[found.call] = calls
    rows: list[Row] = [
        (line, [*row, *columns.surplus.get(at, ())])
        for at, (line, *row) in enumerate(zip(columns.lines.tolist(), *cells.values(), strict=True))
    ]
    return Table(replace(table.header, names=list(cells)), HeldRows(rows, table.separator))


def _events(found: EventColumns, columns: Columns, options: LogOptions) -> list[Event]:
    """An event for each row, and a second for a movement that is both an arrival and a berthing."""
    count = len(columns.lines)
    names = columns.cells[found.event]
    kinds = each(names, lambda name: found.labels[name].kind, np.int64)
    planned = each(names, lambda name: found.labels[name].planned, bool)
    planned |= _holds(columns, found.classifier, words.PLANNED)
    kinds[~_wanted(found, columns, options)] = Kind.OTHER
    berths = _column(columns, found.berth)
    if found.came_from:
        berths = np.where(kinds == Kind.DEPARTURE, _column(columns, found.came_from), berths)
    off_berth = each(berths, lambda place: is_anchorage(place, options.anchorage), bool)
    off_berth |= each(berths, partial(is_word, words.OFF_BERTH), bool)
    # Where all work is done at anchor, the anchorages are the berths.
    off_berth &= (~off_berth & (berths != "")).any()
    berths = np.where(off_berth, "", berths)
    off_berth |= _holds(columns, found.kind_of_place, words.OFF_BERTH)
    kinds = _by_place(kinds, off_berth, _holds(columns, found.kind_of_place, words.AT_BERTH))

    (seconds, texts), (planned_seconds, planned_texts), (end_seconds, end_texts) = _times(
        found, columns, options
    )
    stands_in = (texts == "") & (planned_texts != "")
    seconds, texts = np.where(stands_in, planned_seconds, seconds), np.where(stands_in, planned_texts, texts)
    fields = (seconds.tolist(), map(Kind, kinds), range(count), texts, names, berths, planned | stands_in)
    events = list(map(Event, *fields))
    for row in np.flatnonzero(~np.isnan(end_seconds) & np.isin(kinds, (Kind.BERTHING, Kind.SHIFT))).tolist():
        start = events[row]
        events[row] = start._replace(seconds=end_seconds[row], text=end_texts[row])
        if start.kind == Kind.BERTHING:
            events.append(start._replace(kind=Kind.ARRIVAL))
    return events


def _by_place(kinds: Integers, off_berth: Flags, at_berth: Flags) -> Integers:
    """The events in the light of where they happened. In a log without berthings, ships arrive at a berth."""
    arrives, leaves = kinds == Kind.ARRIVAL, kinds == Kind.DEPARTURE
    berths = at_berth if (kinds == Kind.BERTHING).any() else ~off_berth
    placed = np.where(arrives & berths, Kind.BERTHING, kinds)
    placed[off_berth & (kinds == Kind.BERTHING)] = Kind.ARRIVAL
    placed[off_berth & (kinds == Kind.SHIFT)] = Kind.DEPARTURE
    if (leaves & ~off_berth).any():
        placed[leaves & off_berth] = Kind.OTHER
    return placed


def _wanted(found: EventColumns, columns: Columns, options: LogOptions) -> Flags:
    """A `--where` on the event or its classifier keeps a row's time out of its call too."""
    headers = list(columns.cells)
    where = {
        key: values
        for key, values in options.where.items()
        if find_header_named(key.removesuffix("!").strip(), headers) in (found.event, found.classifier)
    }
    return kept_rows(where, headers, {}, columns, Remarks())


def _column(columns: Columns, header: str) -> Texts:
    if not header:
        return np.full(len(columns.lines), "", dtype=object)
    return each(columns.cells[header], lambda cell: "" if says_nothing(cell) else tidy(cell))


def _holds(columns: Columns, header: str, wanted: str) -> Flags:
    return each(_column(columns, header), partial(is_word, wanted), bool)


def _times(found: EventColumns, columns: Columns, options: LogOptions) -> list[tuple[Floats, Texts]]:
    """The seconds and the text of each row's time, planned time and end time."""

    def joined(parts: Parts) -> Texts:
        texts = _column(columns, parts[-1] if parts else "")
        if len(parts) == 2:
            rows, values = value_texts(TimeSource("", columns.cells[parts[0]], texts, utc=False))
            timed = texts[rows] != ""
            texts[rows[timed]] = values[timed]
        return texts

    every = {"time": found.time, "planned": found.planned_time, "end": found.end_time}
    sources = {
        name: TimeSource("+".join(parts), joined(parts), None, any(map(in_utc, parts)))
        for name, parts in every.items()
    }
    # The times are read again in their new columns, with remarks.
    times = read_times(sources, columns.lines, lambda: np.empty(0, dtype=object), options.reading, Remarks())
    return [(times[name].per_row(np.fmin), source.dates) for name, source in sources.items()]


def _ships(found: EventColumns, columns: Columns) -> tuple[Texts, Texts]:
    """Each row's vessel and call number. A number that belongs to the row rather than the call is dropped."""
    vessels, calls = each(columns.cells[found.vessel], tidy), _column(columns, found.call)
    numbers = calls[calls != ""]
    if len(set(numbers)) > 0.9 * len(numbers):
        return vessels, np.full_like(calls, "")
    return np.where(calls == "", vessels, _filled(vessels, calls)), calls


def _filled(cells: Texts, keys: Texts | Integers) -> Texts:
    """The cells, with each blank one taken from the first filled one that has the same key."""
    column = pd.Series(cells, dtype=object)
    first = column.where(cells != "").groupby(keys).transform("first")
    return np.where(cells == "", first.to_numpy(dtype=object, na_value=""), cells)


def _visits(events: list[Event], vessels: Texts, calls: Texts) -> list[Visit]:
    ships = each(vessels, folded)
    # A ship whose number is missing from some event is followed by its name alone.
    unnumbered = {ships[event.row] for event in events if event.kind != Kind.OTHER and not calls[event.row]}
    by_ship: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for event in events:
        if ship := ships[event.row]:
            by_ship[ship, "" if ship in unnumbered else calls[event.row]].append(event)
    arrivals, berthings = (
        sum(event.kind == kind for event in events) for kind in (Kind.ARRIVAL, Kind.BERTHING)
    )
    return [
        visit
        for (_, call), own in by_ship.items()
        for visit in visits_of(own, numbered=bool(call), arrivals_logged=2 * arrivals >= berthings)
    ]


def _rewritten(
    found: EventColumns, columns: Columns, events: list[Event], visits: list[Visit], given: dict[str, str]
) -> dict[str, Texts]:
    """The table's columns, with those of the stays' times and berths in place of the events' own."""
    count = len(columns.lines)
    stays = np.full((4, count), "", dtype=object)
    visit_of_row = -1 - np.arange(count)
    for event in events:
        # A time that cannot be read goes where its row will be rejected for it.
        if np.isnan(event.seconds):
            stays[2 if event.kind == Kind.DEPARTURE else 1, event.row] = event.text
    for number, visit in enumerate(visits):
        for stay in visit.stays:
            times = [event.text if event else "" for event in (visit.arrival, stay.berthing, stay.departure)]
            rows = [event.row for event in stay.events]
            stays[:, rows] = np.array([*times, stay.berth], dtype=object)[:, None]
            visit_of_row[rows] = number
    zone = " (UTC)" if any(map(in_utc, found.time)) else ""
    added = {
        (given.get(name) or name) + zone: texts
        for name, texts in zip(TIME_KINDS, stays, strict=False)
        if any(texts)
    }
    if found.berth:
        added[found.berth if "berth" in given or has_field(found.berth, "berth") else "berth"] = stays[3]
    timing = (*found.time, *found.planned_time, *found.end_time, *found.estimates)
    dropped = {*timing, found.came_from, found.berth, *added}
    kept = {
        name: _filled(cells, visit_of_row) for name, cells in columns.cells.items() if name not in dropped
    }
    return kept | added


def _explain(found: EventColumns, events: list[Event], visits: list[Visit], remarks: Remarks) -> None:
    def names(kind: Kind) -> list[str]:
        return sorted({event.name for event in events if event.kind == kind})

    read = [
        f"{kind.name.lower()} {listed(names(kind))}" for kind in Kind if kind != Kind.OTHER and names(kind)
    ]
    unused = sorted(
        set(names(Kind.OTHER)) - {event.name for event in events if event.kind != Kind.OTHER} - {""}
    )
    remarks.notes.append(
        f"Each row is an event, named under {quoted(found.event)} and timed under "
        f"{quoted('+'.join(found.time))}: {'; '.join(read)}."
        + (
            f' No time is taken from {listed(unused)}; to use one, give --map "FIELD=EVENT".'
            if unused
            else ""
        )
    )
    stays = [(visit.arrival, stay.berthing, stay.departure) for visit in visits for stay in visit.stays]
    if estimates := {event.row for times in stays for event in times if event and event.planned}:
        remarks.warnings.append(
            f"With no actual time, the estimate stands in for {counted(len(estimates), 'event')}."
        )
