"""Choosing the column for each field, from its header and its cells."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from scenarios.files.cells import Flags, each, folded, says_nothing, squashed, tidy
from scenarios.files.options import DateOrder
from scenarios.files.remarks import Remarks, listed, quoted
from scenarios.logs.columns.candidates import Candidates, Parts
from scenarios.logs.columns.headers import likeness, meanings
from scenarios.logs.columns.quay_columns import settle_quay_columns
from scenarios.logs.columns.readings import CALL_TIMES, best_reading
from scenarios.logs.columns.trial import rows_to_try
from scenarios.logs.columns.vocabulary import TIME_FIELDS, WORDS
from terminal.errors import InputError, did_you_mean

FIELDS = tuple(WORDS)

ColumnMap = dict[str, Parts]
"""Field to its header, or to the headers of its date and its time of day."""


def find_header_named(name: str, headers: list[str]) -> str | None:
    """The header that a user means, who may not have typed its case, accents or bracketed unit."""
    for key in (str, folded, squashed, lambda text: squashed(text.partition("(")[0])):
        for header in headers:
            if key(header) and key(header) == key(name):
                return header
    return None


def no_such_header(option: str, name: str, headers: list[str]) -> InputError:
    """The error for a header that the table lacks."""
    nearest = max(headers, key=lambda header: likeness(name, header))
    return InputError(
        f"{option}: there is no column {quoted(name)}. The likeliest is {quoted(nearest)}. "
        f"The headers are {listed(headers, 80)}."
    )


def given_mapping(given: dict[str, str], headers: list[str]) -> ColumnMap:
    """The user's `--map` options, checked against the table."""
    mapping: ColumnMap = {}
    for name, text in given.items():
        field = folded(name)
        if field not in FIELDS:
            raise InputError(
                f"--map {name}={text}: there is no field {quoted(name)}. {did_you_mean(field, FIELDS)}"
            )
        whole = any(folded(header) == folded(text) for header in headers)
        parts = [text] if whole else [part.strip() for part in text.split("+") if part.strip()]
        if len(parts) > (2 if field in TIME_FIELDS else 1):
            raise InputError(f"--map {name}={text}: only a date and a time can be joined with +.")
        found = [find_header_named(part, headers) for part in parts]
        if None in found:
            raise no_such_header(f"--map {name}={text}", parts[found.index(None)], headers)
        mapping[field] = tuple(filter(None, found))
    return mapping


class Choice(NamedTuple):
    """The columns that are read."""

    mapping: ColumnMap
    estimates: ColumnMap
    """For a time, the column that stands in where its own has none."""
    handled: Flags
    """By row: whether it has a handling time."""


def described(mapping: ColumnMap) -> str:
    """Such as `arrival=ATA, departed`."""
    names = {field: "+".join(parts) for field, parts in mapping.items() if field != "status"}
    return ", ".join(field if field == name else f"{field}={tidy(name)}" for field, name in names.items())


@contextmanager
def naming_columns(mapping: ColumnMap) -> Iterator[None]:
    """Add the columns that were taken to any refusal, since a wrong one may be its cause."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{error} Columns taken: {described(mapping) or 'none'}.") from None


def choose_mapping(
    given: ColumnMap,
    table: Candidates,
    rows: int,
    order: DateOrder | None,
    remarks: Remarks,
    line_up: bool = False,
) -> Choice:
    """The given mapping, completed from the headers that are recognised and the cells below them.

    In a `line_up` a row needs no departure, and an ETA may have slipped past the other times.
    """
    mapping = {field: table.date_first(parts) for field, parts in given.items()}
    if "arrival" in given:
        mapping.setdefault("anchored", ())
    handling = mapping.get("handling_hours", _fullest("handling_hours", table, _taken(mapping))[0])
    handled = table.cells[handling[0]] != "" if handling else np.zeros(rows, dtype=bool)
    times = best_reading(mapping, table, handled | line_up, order, remarks, line_up)
    mapping |= {field: times[field].parts if field in times else () for field in CALL_TIMES}
    guessed = [field for field, column in times.items() if column.meaning and column.meaning.partial]
    for field in FIELDS:
        if field not in mapping:
            mapping[field], partial = _fullest(field, table, _taken(mapping))
            guessed += [field] * partial
    if mapping["departed"] and "handling_hours" not in given and not line_up:
        # Other systems count only crane time as handling, whereas a ship holds its berth until it leaves.
        least_sure = -1 if mapping["berthed"] else 1
        found = [meaning for header in mapping["handling_hours"] for meaning in meanings(header)]
        if not any(meaning.field == "handling_hours" and meaning.rank <= least_sure for meaning in found):
            mapping["handling_hours"], handled = (), np.zeros_like(handled)
    settle_quay_columns(mapping, set(given), table.headers, table.cells)
    mapping = {field: mapping[field] for field in FIELDS if mapping[field]}

    if guessed:
        headers = listed("+".join(mapping[field]) for field in guessed)
        remarks.notes.append(
            f"Only a part of the header is understood in {headers}: check what each is read as."
        )
    _warn_of_twins({field: parts for field, parts in mapping.items() if field not in given}, table, remarks)
    return Choice(mapping, {field: one.estimate for field, one in times.items() if one.estimate}, handled)


def _taken(mapping: ColumnMap) -> set[str]:
    """One date column can serve several times of day."""
    return {parts[-1] for parts in mapping.values() if parts}


def _fullest(field: str, table: Candidates, taken: set[str]) -> tuple[Parts, bool]:
    """The likeliest column by name that is not much emptier than another, and whether it is a guess."""
    found = table.for_field(field, taken)
    if len(found) > 1:
        columns = [table.cells[one.parts[0]] for one in found]
        filled = [(~each(cells[rows_to_try(len(cells))], says_nothing, bool)).sum() for cells in columns]
        found = [one for one, count in zip(found, filled, strict=True) if 2 * count >= max(filled)]
    return (found[0].parts, found[0].meaning.partial) if found else ((), False)


def _warn_of_twins(mapping: ColumnMap, table: Candidates, remarks: Remarks) -> None:
    for field, (header, *_) in mapping.items():
        if table.values(twin := f"{header} (2)") and twin not in _taken(mapping):
            remarks.warnings.append(
                f"Several columns are headed {quoted(header)}; the first is read. "
                f'For the second, give --map "{field}={twin}".'
            )
