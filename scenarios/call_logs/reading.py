"""Reading a call log: from a terminal's export to calls, with an account of every row."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from optimizer.errors import InputError
from optimizer.text_files import read_bytes
from scenarios.call_logs.anchorages import at_anchor
from scenarios.call_logs.cells import Flags, Floats, Texts
from scenarios.call_logs.doubts import doubt_calls, doubt_rows
from scenarios.call_logs.filters import filter_headers, kept_rows
from scenarios.call_logs.headers import in_utc
from scenarios.call_logs.mapping import (
    Mapping,
    check_complete,
    choose_mapping,
    given_mapping,
    headers_of_interest,
)
from scenarios.call_logs.merging import finish_calls, group_stays, merge_stays
from scenarios.call_logs.options import LogOptions
from scenarios.call_logs.quantities import QUANTITY_FIELDS, decimal_marks, read_quantities
from scenarios.call_logs.remarks import Remarks, counted
from scenarios.call_logs.stays import Fields, Ledger, read_stays
from scenarios.call_logs.tables.table import LIMIT_MB, Columns, Table, open_table
from scenarios.call_logs.tables.workbook import cell_text
from scenarios.call_logs.times.columns import TimeSource, content_of, read_times
from scenarios.call_logs.times.written import DAY
from scenarios.call_logs.vocabulary import TIME_FIELDS


@dataclass(frozen=True)
class CallLog:
    """The calls of a log. `rows` equals the number of calls plus `filtered`, `merged` and `rejected`."""

    path: Path
    calls: pd.DataFrame
    """In order of arrival, with `merging.COLUMNS` and `line`. Unknown values are blank, NaN or NaT."""
    rows: int
    filtered: int
    merged: int
    rejected_rows: pd.DataFrame
    """`line`, `reason`, and the row's own cells."""
    mapping: dict[str, str]
    notes: list[str]
    warnings: list[str]

    @property
    def rejected(self) -> int:
        return len(self.rejected_rows)


def read_log(path: Path, options: LogOptions) -> CallLog:
    """Read a CSV file or a workbook. Bad rows are rejected; a file that cannot be understood is refused."""
    data = read_bytes(path, LIMIT_MB)
    try:
        return _read(path, data, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(path: Path, data: bytes, options: LogOptions) -> CallLog:
    remarks = Remarks()
    table = open_table(data, options, remarks)
    mapping, columns = _map_columns(table, options, remarks)
    ledger = Ledger(columns.lines, kept_rows(options.where, table.header.names, mapping, columns, remarks))
    fields = _read_fields(table, mapping, columns, options, remarks)
    _check_surplus(table, columns, ledger, remarks)
    stays = read_stays(fields, ledger, remarks)
    calls = _calls(stays, fields, ledger, options, remarks)
    doubt_rows(fields, ledger, remarks)
    doubt_calls(calls, remarks)

    rows, used, rejected = len(ledger.lines), int(ledger.kept.sum()), len(ledger.reasons)
    filtered, merged = rows - used - rejected, used - len(calls)
    headers = {field: "+".join(parts) for field, parts in mapping.items() if field != "status"}
    summary = [
        f"{counted(rows, 'row')} = {counted(len(calls), 'call')} + {filtered:,} filtered + {merged:,} merged + "
        f"{rejected:,} rejected. Arrivals run from {calls['arrival'].min():%Y-%m-%d} to {calls['arrival'].max():%Y-%m-%d}.",
        "Columns: "
        + ", ".join(field if field == name else f"{field}={name}" for field, name in headers.items()),
    ]
    if rejected:
        remarks.warnings.insert(0, f"{counted(rejected, 'row')} rejected: {_commonest_reasons(ledger)}.")
    notes = summary + remarks.notes
    return CallLog(
        path, calls, rows, filtered, merged, _rejected_rows(table, ledger), headers, notes, remarks.warnings
    )


def _map_columns(table: Table, options: LogOptions, remarks: Remarks) -> tuple[Mapping, Columns]:
    headers = table.header.names
    given = given_mapping(options.map, headers)
    named = [header for parts in given.values() for header in parts]
    columns = table.columns({*named, *headers_of_interest(headers), *filter_headers(options.where, headers)})
    mapping = choose_mapping(given, headers, columns.cells, remarks)
    check_complete(mapping, headers, _first_rows(table))
    return mapping, columns


def _first_rows(table: Table) -> dict[str, Texts]:
    rows = [cells for _, cells in islice(table.rows(), 100)]
    return {
        header: np.array([cell_text(cells[position]) for cells in rows], dtype=object)
        for position, header in enumerate(table.header.names)
    }


def _other_dates(table: Table, mapping: Mapping) -> Texts:
    used = {header for parts in mapping.values() for header in parts}
    first_rows = _first_rows(table)
    dated = [
        h for h, cells in first_rows.items() if h not in used and content_of(cells) in ("moments", "days")
    ]
    return np.concatenate([np.empty(0, dtype=object), *table.columns(dated).cells.values()])


def _read_fields(
    table: Table, mapping: Mapping, columns: Columns, options: LogOptions, remarks: Remarks
) -> Fields:
    cells = columns.cells
    sources = {
        field: TimeSource(
            "+".join(parts), cells[parts[0]], cells[parts[1]] if parts[1:] else None, any(map(in_utc, parts))
        )
        for field, parts in mapping.items()
        if field in TIME_FIELDS
    }
    times = read_times(sources, columns.lines, partial(_other_dates, table, mapping), options, remarks)
    numeric = {field: mapping[field][0] for field in QUANTITY_FIELDS if field in mapping}
    if options.decimal:
        marks = {"." if options.decimal == "point" else ","}
    else:
        marks = decimal_marks(cells[header] for header in numeric.values()) if table.separator else set()
    quantities = {
        field: read_quantities(field, header, cells[header], columns.lines, marks)
        for field, header in numeric.items()
    }
    return Fields(mapping, columns, times, quantities)


def _check_surplus(table: Table, columns: Columns, ledger: Ledger, remarks: Remarks) -> None:
    """Cells past the last header are a remark, or the sign that an unquoted comma has shifted the row."""
    long, shifted = np.zeros_like(ledger.kept), np.zeros_like(ledger.kept)
    for row, cells in columns.surplus.items():
        long[row] = True
        shifted[row] = table.separator == "," and re.fullmatch(r"\s*[\d.]+\s*", cells[0]) is not None
    if not long.all():
        ledger.reject(
            shifted, "more cells than headers: a comma without quotation marks may have split a value"
        )
    if where := ledger.describe(long):
        remarks.warnings.append(
            f"Cells past the last header are ignored in {where}. Check that no separator has split a value there."
        )


def _calls(
    stays: pd.DataFrame, fields: Fields, ledger: Ledger, options: LogOptions, remarks: Remarks
) -> pd.DataFrame:
    """Merge the stays, and enter in the ledger the rows of calls that never berthed or lie outside the period."""

    def rows_of(chosen: "pd.Series[bool] | Flags") -> Flags:
        return np.isin(np.arange(len(ledger.lines)), stays["row"][chosen])

    _require_rows(ledger)
    stays = group_stays(stays)
    stays["at_anchor"] = at_anchor(stays, options.anchorage, remarks)
    ledger.reject(rows_of(stays.groupby("group")["at_anchor"].transform("all")), "lay only at an anchorage")
    _require_rows(ledger)
    calls = merge_stays(stays)
    if options.since or options.until:
        outside = _outside(calls["arrival"].to_numpy(), options)
        if outside.all():
            first, last = pd.to_datetime(calls["arrival"].iloc[[0, -1]], unit="s")
            raise InputError(
                f"--since and --until keep nothing: arrivals run from {first:%Y-%m-%d} to {last:%Y-%m-%d}."
            )
        ledger.kept &= ~rows_of(stays["group"].isin(calls.index[outside]))
        elsewhen = _outside(np.fmin.reduce([fields.time(name) for name in fields.times]), options)
        ledger.reasons = {row: reason for row, reason in ledger.reasons.items() if not elsewhen[row]}
        calls = calls[~outside]
    return finish_calls(calls)


def _outside(seconds: Floats, options: LogOptions) -> Flags:
    first, last = (
        np.datetime64(day).astype(float) if day else np.nan for day in (options.since, options.until)
    )
    outside: Flags = (seconds // DAY < first) | (seconds // DAY > last)
    return outside


def _require_rows(ledger: Ledger) -> None:
    if not ledger.kept.any():
        raise InputError(f"no row is a usable call: {_commonest_reasons(ledger)}.")


def _commonest_reasons(ledger: Ledger) -> str:
    counts: Counter[str] = Counter()
    firsts: dict[str, int] = {}
    for row in sorted(ledger.reasons):
        kind = ledger.reasons[row].partition(":")[0]
        counts[kind] += 1
        firsts.setdefault(kind, row)
    return "; ".join(
        f"{ledger.reasons[firsts[kind]]} (line {ledger.lines[firsts[kind]]}{f' and {count - 1:,} more' * (count > 1)})"
        for kind, count in counts.most_common(4)
    )


def _rejected_rows(table: Table, ledger: Ledger) -> pd.DataFrame:
    reasons = {int(ledger.lines[row]): ledger.reasons[row] for row in sorted(ledger.reasons)}
    headers = [f"{name} (2)" if name in ("line", "reason") else name for name in table.header.names]
    last = len(headers) - 1
    rows = [
        [line, reason, *cells[:last], (table.separator or " ").join(filter(None, cells[last:]))]
        for (line, reason), cells in zip(reasons.items(), table.texts(reasons), strict=True)
    ]
    return pd.DataFrame(rows, columns=["line", "reason", *headers])
