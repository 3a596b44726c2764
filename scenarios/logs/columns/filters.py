"""Keeping the rows that `--where` asks for."""

import re
from collections import Counter
from fnmatch import fnmatchcase

import numpy as np

from scenarios.files.cells import Flags, Texts, each, tidy, unaccented
from scenarios.files.remarks import Remarks, listed, quoted
from scenarios.files.tables.opening import Columns
from scenarios.logs.columns.mapping import ColumnMap, find_header_named, no_such_header
from terminal.errors import InputError

_RUN_HEADERS = ("policy", "replication")


def filter_headers(where: dict[str, list[str]], headers: list[str]) -> list[str]:
    """The headers of the columns that `kept_rows` needs."""
    names = [*(key.removesuffix("!") for key in where), *_RUN_HEADERS]
    return [header for name in names if (header := find_header_named(name, headers))]


def kept_rows(
    where: dict[str, list[str]], headers: list[str], mapping: ColumnMap, columns: Columns, remarks: Remarks
) -> Flags:
    """The rows that meet every condition. A condition names a header, or else a field."""
    kept = np.ones(len(columns.lines), dtype=bool)
    conditions: dict[tuple[str, bool], list[str]] = {}
    for key, values in where.items():
        name = key.removesuffix("!").strip()
        header = find_header_named(name, headers) or mapping.get(name, ("",))[0]
        if not header:
            raise no_such_header(f"--where {key}={'/'.join(values)}", name, headers)
        conditions.setdefault((header, key.endswith("!")), []).extend(values)
    for (header, negated), values in conditions.items():
        cells = columns.cells[header]
        keys = each(cells, _key)
        matches = {value: _matching(keys, _key(value)) for value in values}
        matched = np.any([np.zeros_like(kept), *matches.values()], axis=0)
        if absent := [value for value, rows in matches.items() if not rows.any()]:
            commonest = [text for text, _ in Counter(each(cells, tidy)).most_common()]
            message = (
                f"row has {listed(absent)} under {quoted(header)}. Its values are {listed(commonest, 15)}."
            )
            if not matched.any() and not negated:
                raise InputError(f"--where keeps nothing: no {message}")
            remarks.warnings.append(f"No {message}")
        kept &= ~matched if negated else matched
    if not kept.any():
        raise InputError("--where keeps nothing: no row meets all the conditions.")
    return kept & _first_run(headers, columns, kept, remarks)


def _first_run(headers: list[str], columns: Columns, kept: Flags, remarks: Remarks) -> Flags:
    """The `calls.csv` of a study holds the same period many times over, of which only one is a log."""
    if not set(_RUN_HEADERS) <= set(headers):
        return kept
    policy, replication = (columns.cells[header] for header in _RUN_HEADERS)
    first = np.argmax(kept)
    same: Flags = (policy == policy[first]) & (replication == replication[first])
    if (kept & ~same).any():
        remarks.warnings.append(
            f"The file holds several simulated runs. Only policy {quoted(policy[first])}, replication "
            f"{quoted(replication[first])} is read; choose another with --where."
        )
    return same


def _key(text: str) -> str:
    return re.sub(r"^(\d+)[.,]0+$", r"\1", unaccented(text))


def _matching(keys: Texts, wanted: str) -> Flags:
    pattern = re.sub(r"([\[?])", r"[\1]", wanted)
    return each(keys, lambda key: fnmatchcase(key, pattern), bool)
