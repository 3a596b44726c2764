"""Writing the clean log and the rejected rows, without ever replacing a file that is not ours."""

import codecs
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from optimizer.errors import InputError
from scenarios.call_logs.merging import COLUMNS, TEXT_COLUMNS, TIME_COLUMNS
from scenarios.call_logs.reading import CallLog
from scenarios.storage.atomic import replacing
from scenarios.storage.spreadsheet_text import guard

_CLEAN_HEADER = ",".join(COLUMNS).encode() + b"\n"
_REJECTED_HEADER = b"line,reason,"
_START_READ = 1_000_000


def check_target(out: Path, log: Path, is_ours: Callable[[bytes], bool], what: str) -> None:
    """Refuse a path that is the log itself, or a file whose start `is_ours` does not recognise."""
    try:
        if not out.exists():
            return
        if log.exists() and out.samefile(log):
            raise InputError(f"{out}: this is the log itself, which is never changed. Give another --out.")
        if not out.is_file():
            raise InputError(f"{out}: this is not a file. Give --out the name of a file to write.")
        with out.open("rb") as file:
            start = file.read(_START_READ).removeprefix(codecs.BOM_UTF8)
    except OSError as error:
        raise InputError(f"{out}: cannot write the file: {error.strerror}") from None
    if start and not is_ours(start):
        raise InputError(
            f"{out}: the file exists and is not {what}, so it is left alone. Move it, or give another --out."
        )


def check_clean_target(out: Path, log: Path) -> None:
    """Refuse an `--out` that `write_log` could not write, before the work is done."""
    check_target(
        out, log, lambda start: start.startswith(_CLEAN_HEADER), "a clean log as Berthwise writes them"
    )
    if out.suffix.lower() in (".xlsx", ".xls", ".ods", ".toml"):
        raise InputError(f"{out}: the clean log is a CSV file. Give --out a name that ends in .csv.")


def write_log(log: CallLog, out: Path) -> Path | None:
    """Write the clean log. Returns the file beside it that holds the rejected rows, if there are any."""
    rejected = out.with_name(f"{out.stem}.rejected.csv")
    check_clean_target(out, log.path)
    try:
        check_target(
            rejected, log.path, lambda start: start.startswith(_REJECTED_HEADER), "a list of rejected rows"
        )
        replaceable = True
    except InputError:
        if log.counts["rejected"]:
            raise
        replaceable = False
    _write_csv(_clean_table(log.calls), out)
    if log.counts["rejected"]:
        _write_csv(_rejected_table(log.rejected_rows), rejected)
        return rejected
    # The rejected rows of an earlier import would now mislead.
    if replaceable and os.access(rejected, os.W_OK):
        rejected.unlink()
    return None


def _clean_table(calls: pd.DataFrame) -> pd.DataFrame:
    times = {name: calls[name].to_numpy().astype("datetime64[s]") for name in TIME_COLUMNS}
    whole_minutes = all(
        (values[~np.isnat(values)].astype(np.int64) % 60 == 0).all() for values in times.values()
    )
    texts = {
        name: [
            "" if text == "NaT" else text.replace("T", " ")
            for text in np.datetime_as_string(values, "m" if whole_minutes else "s").tolist()
        ]
        for name, values in times.items()
    }
    hours = calls["handling_hours"].round(6).clip(lower=0.000001)
    return guard(calls[list(COLUMNS)], TEXT_COLUMNS).assign(**texts, handling_hours=hours)


def _rejected_table(rows: pd.DataFrame) -> pd.DataFrame:
    headers = guard(pd.DataFrame({"header": rows.columns}), ["header"])["header"]
    return guard(rows, rows.columns[1:]).set_axis(list(headers), axis=1)


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    text = table.to_csv(index=False, lineterminator="\n", float_format="%.10g")
    with replacing(path) as file:
        # Excel reads UTF-8 only after a byte-order mark, which other programs are spared where they can be.
        file.write(text.encode("utf-8" if text.isascii() else "utf-8-sig"))
