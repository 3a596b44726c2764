"""The table of a line-up: the fields of a call log, and the columns that only a line-up has."""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Texts, folded, sample, squashed
from scenarios.files.options import DateOrder
from scenarios.files.remarks import Remarks
from scenarios.files.tables.opening import Table, open_table
from scenarios.files.times.parsing import TimeSource, read_times
from scenarios.files.times.written import DAY
from scenarios.line_ups.place_names import PlaceNames
from scenarios.line_ups.words import HEADERS
from scenarios.logs.calls.events import by_call
from scenarios.logs.columns.fields import Fields, Purpose, read_fields
from scenarios.logs.columns.headers import log_vocabulary, meanings, time_kind
from scenarios.logs.columns.mapping import FIELDS, find_header_named, no_such_header
from terminal.errors import InputError

EPOCH = datetime(1970, 1, 1)
_NEAR_DAYS = 14
"""A line-up's dates lie this near to now, which can tell the day from the month."""


@dataclass(frozen=True)
class Sheet:
    """`further` has the cells under those of `words.HEADERS` that the table has."""

    table: Table
    fields: Fields
    further: dict[str, Texts]
    headers: dict[str, str]
    planned_at: float | None
    """In seconds, if this is a plan of ours."""

    def has_actual(self, name: str) -> bool:
        """Whether some column is for the actual times of this field, even if it has none yet."""
        if name in self.fields.stood_in:
            return True
        top = self.table.first_rows()
        return any(
            [one.field for one in meanings(header) if not one.planned and not one.vague] == [name]
            and (time_kind(header) == "actual" or (self.fields.is_planned(name) and not sample(cells)))
            for header, cells in top.items()
        )


def open_sheet(
    data: bytes,
    options: LogOptions,
    places: PlaceNames,
    now: datetime,
    purpose: Purpose,
    remarks: Remarks,
    knows_stays: bool,
) -> Sheet:
    """Find the table and its columns.

    Where no header is unknown, none can hide the ships' names or stays. Such a table needs no names, and no
    stays if the scenario `knows_stays`.
    """
    table = open_table(data, log_vocabulary(options), options.reading, remarks)
    given = {folded(name): header for name, header in options.map.items()}
    headers = _further_headers(table.header.names, given)
    given = {name: header for name, header in given.items() if name not in HEADERS}
    if "planned_at" in headers:
        given = {name: name for name in FIELDS if name in table.header.names} | given
    else:
        table = by_call(table, options.model_copy(update={"map": given}), remarks)
    if "terminal" not in given and (header := _terminal_header(table, places, given)):
        given["terminal"] = header
    meant = [
        meanings(name) for name in table.header.names if name not in (*headers.values(), *given.values())
    ]
    if all(meant):
        named = {*given, *(one.field for own in meant for one in own)}
        if purpose != "update" and not named & {"vessel", "call"}:
            given["vessel"] = ""
        if knows_stays and named & {"arrival", "berthed"}:
            purpose = "update"
    options = options.model_copy(update={"map": given})
    options = options.model_copy(update={"date_order": _date_order(table, options, now, purpose, remarks)})
    fields = read_fields(table, options, remarks, purpose)
    cells = table.columns(set(headers.values())).cells
    further = {name: cells[header] for name, header in headers.items()}
    return Sheet(table, fields, further, headers, _planned_at(further, fields, options))


def _further_headers(headers: list[str], given: dict[str, str]) -> dict[str, str]:
    found = {}
    for name, words in HEADERS.items():
        if name not in given:
            header = next((header for header in headers if re.fullmatch(words, squashed(header))), None)
        elif (header := find_header_named(given[name], headers)) is None and given[name]:
            raise no_such_header(f"--map {name}={given[name]}", given[name], headers)
        if header:
            found[name] = header
    if not {"call", "arrival", "berthed", "status"} <= set(headers):
        found.pop("planned_at", None)
    return found


def _terminal_header(table: Table, places: PlaceNames, given: dict[str, str]) -> str | None:
    """A column under an unknown header that names a terminal of the scenario."""
    top = table.first_rows()
    if any(one.field == "terminal" for header in top for one in meanings(header)):
        return None
    for header, cells in top.items():
        names = {name for name in cells if len(name) > 1 and not name.isdecimal()}
        if not meanings(header) and header not in given.values() and any(map(places.at_terminal, names)):
            return header
    return None


def _date_order(
    table: Table, options: LogOptions, now: datetime, purpose: Purpose, remarks: Remarks
) -> DateOrder | None:
    """Where a few days' dates leave the order open, the only one that puts them near now."""
    dates = (cell for cells in table.first_rows().values() for cell in cells)
    pairs = [
        found.groups() for cell in dates if (found := re.match(r"\s*(\d\d?)[-/.](\d\d?)[-/.]\d\d", cell))
    ]
    if options.date_order or not pairs or any(int(number) > 12 for pair in pairs for number in pair):
        return options.date_order
    near: list[DateOrder] = []
    for order in ("day-first", "month-first"):
        fields = read_fields(table, options.model_copy(update={"date_order": order}), Remarks(), purpose)
        seconds = np.concatenate([[], *(times.values for times in fields.times.values())])
        away = np.abs(seconds - (now - EPOCH).total_seconds())
        if len(away) and np.quantile(away, 0.9, method="higher") <= _NEAR_DAYS * DAY:
            near.append(order)
    if len(near) != 1:
        return None
    remarks.notes.append(f"Dates are taken to be {near[0]}, since only that puts them near now.")
    return near[0]


def _planned_at(further: dict[str, Texts], fields: Fields, options: LogOptions) -> float | None:
    if "planned_at" not in further:
        return None
    source = TimeSource("planned_at", further["planned_at"], None, utc=False, warn_of_bare_dates=False)
    others = np.concatenate([fields.cells(name) for name in fields.times])
    reading = options.reading._replace(wall_clock=True)
    times = read_times({"at": source}, fields.columns.lines, lambda: others, reading, Remarks())["at"]
    if not len(times.values):
        raise InputError("planned_at has no time. Give it the time of the plan, or remove the column.")
    return float(times.values.max())
