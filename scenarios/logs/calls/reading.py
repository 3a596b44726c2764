"""Reading a call log: from a terminal's export to calls, with an account of every row."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.dcsa import holds_events
from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Flags, Floats
from scenarios.files.remarks import Remarks, counted
from scenarios.files.tables.opening import LIMIT_MB, Table, open_table
from scenarios.files.text import read_bytes
from scenarios.files.times.written import DAY
from scenarios.logs.calls.anchorages import at_anchor
from scenarios.logs.calls.events import by_call
from scenarios.logs.calls.from_events import event_table
from scenarios.logs.calls.merging import finish_calls, group_stays, merge_stays
from scenarios.logs.calls.plausibility import warn_of_odd_calls, warn_of_odd_rows, without_stray_dates
from scenarios.logs.calls.row_account import ONLY_AT_ANCHOR, RowAccount
from scenarios.logs.calls.split_stays import join_split_stays
from scenarios.logs.calls.stays import read_stays
from scenarios.logs.columns.fields import Fields, read_fields
from scenarios.logs.columns.filters import kept_rows
from scenarios.logs.columns.headers import log_vocabulary
from scenarios.logs.columns.mapping import described, naming_columns
from terminal.errors import InputError


@dataclass(frozen=True)
class CallLog:
    """The calls of a log, and what became of its other rows."""

    path: Path
    calls: pd.DataFrame
    """In order of arrival, with `merging.COLUMNS`, `line` and `merging.QUAY_COLUMNS`.

    Unknown values are blank, NaN or NaT.
    """
    counts: dict[str, int]
    """`rows`, which is the sum of `calls`, `filtered`, `merged` and `rejected`."""
    rejected_rows: pd.DataFrame
    mapping: dict[str, str]
    notes: list[str]
    """The first gives the counts and the period, the second the mapping."""
    warnings: list[str]
    time_kinds: pd.DataFrame = field(default_factory=pd.DataFrame)
    """For each call's `arrival`, `berthed` and `departed`: `actual`, `planned`, or blank if not told."""


def read_log(path: Path, options: LogOptions) -> CallLog:
    """Read a CSV file or a workbook. Bad rows are rejected; a file that cannot be understood is refused."""
    data = read_bytes(path, LIMIT_MB)
    try:
        return _read(path, data, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(path: Path, data: bytes, options: LogOptions) -> CallLog:
    remarks = Remarks()
    if events := event_table(data, remarks) if holds_events(data) else None:
        table = events.table
    else:
        table = by_call(open_table(data, log_vocabulary(options), options.reading, remarks), options, remarks)
    fields = read_fields(table, options, remarks)
    with naming_columns(fields.mapping):
        kept = kept_rows(options.where, table.header.names, fields.mapping, fields.columns, remarks)
        fields = join_split_stays(fields, kept, options, remarks)
        account = RowAccount(fields.columns.lines, kept)
        check_surplus(table, fields, account, remarks)
        calls, kinds = _calls(fields, account, options, remarks)
    warn_of_odd_rows(fields, account, remarks)
    warn_of_odd_calls(calls, remarks)

    if events:
        account, table = events.account_of_events(account), events.table_of_events()
    rows, used, rejected = len(account.lines), int(account.kept.sum()), len(account.reasons)
    others = {"filtered": rows - used - rejected, "merged": used - len(calls), "rejected": rejected}
    mapping = {name: "+".join(parts) for name, parts in fields.mapping.items() if name != "status"}
    sums = " + ".join([counted(len(calls), "call"), *(f"{n:,} {fate}" for fate, n in others.items())])
    notes = [
        f"{counted(rows, 'row')} = {sums}; {_period(calls)}.",
        f"Columns: {described(fields.mapping)}",
        *remarks.notes,
    ]
    if rejected:
        remarks.warnings.insert(0, f"{counted(rejected, 'row')} rejected: {account.commonest_reasons()}.")
    counts = {"rows": rows, "calls": len(calls), **others}
    return CallLog(path, calls, counts, account.rejected_rows(table), mapping, notes, remarks.warnings, kinds)


def _period(calls: pd.DataFrame) -> str:
    return f"arrivals run from {calls['arrival'].min():%Y-%m-%d} to {calls['arrival'].max():%Y-%m-%d}"


def check_surplus(table: Table, fields: Fields, account: RowAccount, remarks: Remarks) -> None:
    """Cells past the last header are a remark, or the sign that an unquoted comma has shifted the row."""
    long, shifted = np.zeros_like(account.kept), np.zeros_like(account.kept)
    for row, cells in fields.columns.surplus.items():
        long[row] = True
        shifted[row] = table.separator == "," and re.fullmatch(r"\s*[\d.]+\s*", cells[0]) is not None
    account.reject(shifted, "more cells than headers: a comma without quotation marks may have split a value")
    if where := account.describe(long):
        remarks.warnings.append(
            f"Cells past the last header are ignored in {where}. Check that no separator split a value there."
        )


def _calls(
    fields: Fields, account: RowAccount, options: LogOptions, remarks: Remarks
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The calls, and the kinds of their times. The rows of any others leave the account."""
    stays = read_stays(fields, options.spacing_m, account, remarks)
    account.require_rows()
    stays = group_stays(stays)
    stays["at_anchor"] = at_anchor(stays, options.anchorage, remarks)
    every_row = np.arange(len(account.lines))
    never_berthed = stays.groupby("group")["at_anchor"].transform("all")
    account.reject(np.isin(every_row, stays["row"][never_berthed]), ONLY_AT_ANCHOR)
    account.require_rows()
    calls = merge_stays(stays)

    outside = _outside(calls["arrival"].to_numpy(), options)
    if outside.all():
        raise InputError(f"--since and --until keep nothing: {_period(finish_calls(calls))}.")
    account.kept &= ~np.isin(every_row, stays["row"][stays["group"].isin(calls.index[outside])])
    other_days = _outside(np.fmin.reduce([fields.time(name) for name in fields.times]), options)
    account.reasons = {row: reason for row, reason in account.reasons.items() if not other_days[row]}
    calls = without_stray_dates(calls[~outside], stays, account)
    account.require_most_rows()
    return finish_calls(calls), _time_kinds(fields, stays, calls)


def _time_kinds(fields: Fields, stays: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """Each time of a call is of the kind that it has in the row that it comes from."""
    kinds = {name: fields.kinds(name) for name in ("arrival", "anchored", "berthed", "departed")}
    if "berthed" not in fields.mapping:
        kinds["berthed"] = kinds["arrival"]
    for name in ("anchored", "berthed"):
        earlier = ~np.isnan(fields.time(name)) & ~(fields.time("arrival") <= fields.time(name))
        if name == "berthed":
            earlier &= ~(fields.time("anchored") <= fields.time(name))
        kinds["arrival"] = np.where(earlier, kinds[name], kinds["arrival"])
    call, row = calls.index.get_indexer(pd.Index(stays["group"])), stays["row"].to_numpy()
    result = {name: np.full(len(calls), "", dtype=object) for name in ("arrival", "berthed", "departed")}
    for name, column in result.items():
        source = (call >= 0) & (stays[name].to_numpy() == calls[name].to_numpy()[call])
        column[call[source]] = kinds[name][row[source]]
    return pd.DataFrame(result)


def _outside(seconds: Floats, options: LogOptions) -> Flags:
    first, last = (
        np.datetime64(day).astype(float) if day else np.nan for day in (options.since, options.until)
    )
    days = np.floor(seconds / DAY)
    outside: Flags = (days < first) | (days > last)
    return outside
