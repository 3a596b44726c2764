"""The columns of a table that hold our fields, and the times and numbers in them."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Flags, Floats, Texts, each, says_nothing, unaccented
from scenarios.files.quantities import HOURS, METRES, Quantities, Units, decimal_marks, read_quantities
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.tables.opening import Columns, Table
from scenarios.files.times.parsing import Times, TimeSource, content_of, read_times
from scenarios.files.times.zones import in_utc
from scenarios.logs.columns.candidates import Candidates, headers_of_interest
from scenarios.logs.columns.filters import filter_headers
from scenarios.logs.columns.headers import meanings, partial_meanings, time_kind
from scenarios.logs.columns.hints import Hints, is_carrier, missing_fields
from scenarios.logs.columns.mapping import ColumnMap, choose_mapping, given_mapping, naming_columns
from scenarios.logs.columns.vocabulary import CANCELLED, TIME_FIELDS

Purpose = Literal["log", "line-up", "update"]
"""A line-up may give moves in place of a departure. An update of one need only say which call it means."""

_UNITS: dict[str, Units] = {"length_m": METRES, "draft_m": METRES, "handling_hours": HOURS, "weight": {}}


@dataclass(frozen=True)
class Fields:
    """A value of each field for each row. A field that the table lacks is blank or NaN."""

    mapping: ColumnMap
    columns: Columns
    times: dict[str, Times]
    quantities: dict[str, Quantities]
    estimates: ColumnMap
    """For a time, the column that stands in where its own has none,"""
    stood_in: dict[str, Flags]
    """and the rows in which it does."""
    names_ships: bool
    """False if there is no `vessel`, or it is the shipping line."""

    def cells(self, name: str) -> Texts:
        if name in self.mapping:
            return self.columns.cells[self.mapping[name][0]]
        return np.full(len(self.columns.lines), "", dtype=object)

    def header(self, name: str) -> str:
        """For a message."""
        return quoted("+".join(self.mapping[name]))

    def text(self, name: str, row: int) -> str:
        """For a message."""
        source = self.estimates if name in self.stood_in and self.stood_in[name][row] else self.mapping
        return quoted(" ".join(self.columns.cells[header][row] for header in source[name]))

    def time(self, name: str, pick: np.ufunc = np.fmin) -> Floats:
        return self.times[name].per_row(pick) if name in self.times else self._unknown()

    def quantity(self, name: str) -> Floats:
        return self.quantities[name].values if name in self.quantities else self._unknown()

    def is_planned(self, name: str) -> bool:
        """Whether the field's header calls it an estimate."""
        headers = self.mapping.get(name, ())
        return any(one.planned for header in headers for one in meanings(header) or partial_meanings(header))

    def planned(self, name: str) -> Flags:
        """The rows whose time is an estimate."""
        return self.stood_in.get(name, np.full(len(self.columns.lines), self.is_planned(name)))

    def kinds(self, name: str) -> Texts:
        """For each row, whether its time is `actual` or `planned`; blank if the file does not tell."""
        told = filter(None, map(time_kind, self.mapping.get(name, ())))
        kinds = np.full(len(self.columns.lines), next(told, ""), dtype=object)
        if name in self.stood_in:
            kinds[:] = "actual"
            kinds[self.stood_in[name]] = "planned"
        return kinds

    def cancelled(self) -> Flags:
        return _cancelled(self.cells("status"))

    def _unknown(self) -> Floats:
        return np.full(len(self.columns.lines), np.nan)


def read_fields(table: Table, options: LogOptions, remarks: Remarks, purpose: Purpose = "log") -> Fields:
    """Find and read each field's column, in all rows: those filtered out also tell how dates are written."""
    headers = table.header.names
    given = given_mapping(options.map, headers)
    named = [header for parts in given.values() for header in parts]
    top = table.first_rows()
    carriers = list(filter(is_carrier, headers))
    wanted = {*named, *headers_of_interest(top), *filter_headers(options.where, headers)}
    columns = table.columns(wanted)
    candidates = Candidates(headers, columns.cells)
    mapping, estimates, handled = choose_mapping(
        given, candidates, len(columns.lines), options.date_order, remarks, purpose != "log"
    )

    with naming_columns(mapping):
        hints = Hints(table, top, columns.cells, mapping, handled, options.date_order)
        missing = _missing(mapping, purpose)
        by_number = purpose != "log" and "call" in mapping
        if "vessel" not in mapping and "vessel" not in given and not by_number:
            if missing or not carriers or hints.likeliest_vessel({}):
                raise hints.refusal(["vessel", *missing])
            mapping["vessel"] = (carriers[0],)
            columns.cells.update(table.columns(carriers[:1]).cells)
        if missing:
            raise hints.refusal(missing)
        names_ships = _check_names(hints, remarks)
        if {"arrival", "anchored", "berthed"} & set(mapping):
            hints.warn_of_unused_times(set(given), remarks)

        used = {header for parts in mapping.values() for header in parts}
        other_dates = partial(_other_dates, table, {name: top[name] for name in top if name not in used})
        sources, stood_in = _sources(mapping, estimates, columns)
        reading = options.reading._replace(wall_clock=purpose != "log")
        times = read_times(sources, columns.lines, other_dates, reading, remarks)
        times |= {name: _joined(times[name], times.pop(f"estimated {name}")) for name in estimates}
        quantities = _quantities(table, mapping, columns, options)
    return Fields(mapping, columns, times, quantities, estimates, stood_in, names_ships)


def _missing(mapping: ColumnMap, purpose: Purpose) -> list[str]:
    missing = missing_fields(mapping)
    if purpose == "log":
        return missing
    if purpose == "update":
        return []
    has_moves = {"moves", "discharged", "loaded"} & set(mapping)
    return [name for name in missing if name == "arrival" or (name == "departed" and not has_moves)]


def _check_names(hints: Hints, remarks: Remarks) -> bool:
    """Whether the column read as `vessel` tells ships apart."""
    header = hints.mapping.get("vessel", ("",))[0]
    if is_carrier(header):
        remarks.warnings.append(
            f"{quoted(header)} is the shipping line, not the ship, so each row is read as another ship."
        )
    elif header and not any(one.field == "vessel" and one.rank < 2 for one in meanings(header)):
        hints.warn_of_shared_names(remarks)
    return bool(header) and not is_carrier(header)


def _quantities(
    table: Table, mapping: ColumnMap, columns: Columns, options: LogOptions
) -> dict[str, Quantities]:
    numeric = {name: mapping[name][0] for name in _UNITS if name in mapping}
    # A workbook's own numbers come with a point, whatever mark its text cells use.
    written = [columns.cells[header] for header in numeric.values()] if table.separator else []
    marks = decimal_marks(written, options.decimal)
    return {
        name: read_quantities(_UNITS[name], header, columns.cells[header], columns.lines, marks)
        for name, header in numeric.items()
    }


def _sources(
    mapping: ColumnMap, estimates: ColumnMap, columns: Columns
) -> tuple[dict[str, TimeSource], dict[str, Flags]]:
    """The cells of each time, and the rows in which an estimate stands in. In no row are both read."""

    def timed(parts: tuple[str, ...]) -> Flags:
        return each(columns.cells[parts[-1]], _has_time, bool)

    sources = {name: _source(name, parts, columns) for name, parts in mapping.items() if name in TIME_FIELDS}
    stood_in = {}
    for name, parts in estimates.items():
        rows = ~timed(mapping[name]) & timed(parts)
        # A cancelled call has only estimates, and a ship that is known to have anchored has arrived.
        if "status" in mapping:
            rows &= ~_cancelled(columns.cells[mapping["status"][0]])
        if name == "arrival" and "anchored" in mapping:
            rows &= ~timed(mapping["anchored"])
        stood_in[name] = rows
        sources[name] = _only(sources[name], ~rows)
        sources[f"estimated {name}"] = _only(_source(name, parts, columns), rows)
    return sources, stood_in


def _has_time(cell: str) -> bool:
    """Not for `pending`, nor for a database's `0000-00-00`."""
    return re.search(r"\d", cell) is not None and not (cell.lstrip()[0] in "01" and says_nothing(cell))


def _cancelled(status: Texts) -> Flags:
    return each(status, lambda text: re.search(CANCELLED, unaccented(text)) is not None, bool)


def _only(source: TimeSource, rows: Flags) -> TimeSource:
    clocks = None if source.clocks is None else np.where(rows, source.clocks, "")
    return replace(source, dates=np.where(rows, source.dates, ""), clocks=clocks)


def _joined(actual: Times, estimated: Times) -> Times:
    rows = np.r_[actual.rows, estimated.rows]
    order = np.argsort(rows, kind="stable")
    values = np.r_[actual.values, estimated.values]
    return Times(rows[order], values[order], actual.unreadable | estimated.unreadable)


def _source(field: str, headers: tuple[str, ...], columns: Columns) -> TimeSource:
    dates, *clocks = (columns.cells[header] for header in headers)
    return TimeSource(
        "+".join(headers),
        dates,
        clocks[0] if clocks else None,
        utc=any(map(in_utc, headers)),
        warn_of_bare_dates=field != "latest_departure",
        advice=f'If the time stands in another column, give --map "{field}=DATE+TIME".',
    )


def _other_dates(table: Table, unused: dict[str, Texts]) -> Texts:
    dated = [header for header, cells in unused.items() if content_of(cells) in ("moments", "days")]
    return np.concatenate([np.empty(0, dtype=object), *table.columns(dated).cells.values()])
