"""Writing the clean log and the rejected rows, without ever replacing a file that is not ours."""

import codecs
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.files.atomic import replacing
from scenarios.files.spreadsheet_text import guard
from scenarios.logs.calls.merging import COLUMNS, QUAY_COLUMNS, TEXT_COLUMNS, TIME_COLUMNS
from scenarios.logs.calls.reading import CallLog
from terminal.errors import InputError

_CLEAN_HEADERS = tuple(",".join(names).encode() + b"\n" for names in (COLUMNS, COLUMNS + QUAY_COLUMNS))
_REJECTED_HEADER = b"line,reason,"
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_ODD_TEXT = re.compile(rf"^\W|{_NEEDS_QUOTES.pattern}")
_START_READ = 1_000_000


def check_target(out: Path, log: Path | None, is_ours: Callable[[bytes], bool], what: str) -> None:
    """Refuse a path that is the log itself, or a file whose start `is_ours` does not recognise."""
    try:
        if not out.exists():
            return
        if log and log.exists() and out.samefile(log):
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
        out, log, lambda start: start.startswith(_CLEAN_HEADERS), "a clean log as Berthwise writes them"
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
    names = COLUMNS + QUAY_COLUMNS if log.calls[list(QUAY_COLUMNS)].notna().to_numpy().any() else COLUMNS
    _write_csv(names, _clean_columns(log.calls, names), out)
    if log.counts["rejected"]:
        cells = [_text_cells(list(map(str, column.tolist()))) for _, column in log.rejected_rows.items()]
        _write_csv(log.rejected_rows.columns, cells, rejected)
        return rejected
    # The rejected rows of an earlier import would now mislead.
    if replaceable and os.access(rejected, os.W_OK):
        rejected.unlink()
    return None


def _clean_columns(calls: pd.DataFrame, names: Iterable[str]) -> list[list[str]]:
    times = {name: calls[name].to_numpy().astype("datetime64[s]") for name in TIME_COLUMNS}
    has_seconds = any((values[~np.isnat(values)].astype(np.int64) % 60).any() for values in times.values())
    columns = []
    for name in names:
        if name in TEXT_COLUMNS:
            columns.append(_text_cells(calls[name].tolist()))
        elif name in times:
            texts = np.datetime_as_string(times[name], "s" if has_seconds else "m").tolist()
            columns.append("\n".join(texts).replace("NaT", "").replace("T", " ").split("\n"))
        else:
            least = None if name in QUAY_COLUMNS else 0.000001
            codes, numbers = pd.factorize(calls[name].round(6).clip(lower=least))
            # Unknown values have the code -1.
            columns.append(np.array([*(f"{number:.12g}" for number in numbers), ""], object)[codes].tolist())
    return columns


def _text_cells(texts: list[str]) -> list[str]:
    """Guarded and quoted. Done once for each odd text, this is much faster than `csv.writer`."""
    odd = list(filter(_ODD_TEXT.search, set(texts)))
    if not odd:
        return texts
    guarded = guard(pd.DataFrame({"text": odd}), ["text"])["text"]
    cells = {text: _quoted(safe) for text, safe in zip(odd, guarded, strict=True)}
    return list(map(cells.get, texts, texts))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _write_csv(headers: Iterable[str], columns: list[list[str]], path: Path) -> None:
    text = "\n".join([",".join(_text_cells(list(headers))), *map(",".join, zip(*columns, strict=True)), ""])
    with replacing(path) as file:
        # Excel reads UTF-8 only after a byte-order mark, which other programs are spared where they can be.
        file.write(text.encode("utf-8" if text.isascii() else "utf-8-sig"))
