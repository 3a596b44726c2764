"""The table in a JSON file: the list of records, wherever it stands, with a column for each nested value."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from scenarios.files.cells import squashed
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.tables.header_search import Header, Row, Rows, find_header
from scenarios.files.tables.json_records import parsed, refusing_bad_json, uncommented
from scenarios.files.times.layouts import is_date
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

Keys = tuple[str, ...]
Record = dict[Keys, Any]
"""Each value that is not an object, under the keys that lead to it."""

_MOST_COLUMNS = 2000
_SAMPLED = 200
_GROUPING = re.compile(
    "properties|attributes|fields|data|record|row|item|node|source|value|details?|info|times?|timestamps|dates"
    "|schedule|dimensions|particulars|(port)?call"
)
_SURROGATE = re.compile("[\ud800-\udfff]")


def is_json(data: bytes, encoding: str) -> bool:
    """Whether the file starts as JSON does. A header such as `[Vessel],[ETA]` does not."""
    start = uncommented(data[:2000].decode(encoding, "ignore"))
    return re.match(r'[\s\ufeff]*(\{\s*["}]|\[\s*[\[{\]])', start) is not None


def json_table(text: str, vocabulary: Vocabulary, remarks: Remarks) -> tuple[Rows, Header | None]:
    """The rows and header of the list that has most known keys. Records are numbered from 1."""
    with refusing_bad_json():
        tables = [
            (header, rows, keys)
            for keys, records in _lists(parsed(uncommented(text)), ())
            for rows in [_rows(records, vocabulary)]
            if (header := find_header(iter(rows[:1]), vocabulary))
        ]
    if not tables:
        raise InputError(f"the JSON holds no list with a record for each {vocabulary.row}.")
    header, rows, keys = max(tables, key=lambda table: (table[0].known, len(table[1])))
    under = f" under {quoted('.'.join(keys))}" if keys else ""
    remarks.notes.append(f"The JSON records{under} are read; a line's number is that of its record.")
    for other, _, place in tables:
        if other is not header and other.known >= 3:
            remarks.warnings.append(
                f"The records under {quoted('.'.join(place))} are not read, though they may be "
                f"{vocabulary.row}s too. They have other keys: save them as a file of their own."
            )
    return partial(iter, rows), header


def _lists(value: Any, keys: Keys) -> Iterator[tuple[Keys, list[Record]]]:
    """Every list of records that is not within a record, in any of the ways that programs write one."""
    if isinstance(value, list):
        if any(isinstance(item, dict) for item in value):
            yield keys, _with_inner_lists([dict(_flat(item)) for item in value if item is not None])
        elif value and all(isinstance(item, list) for item in value):
            yield keys, _named(value[0], value[1:])
    elif isinstance(value, dict) and value:
        inner = list(value.values())
        names = next((value[key] for key in ("columns", "fields", "headers", "header") if key in value), None)
        rows = next((one for one in inner if _is_list_of(one, list)), None)
        if isinstance(names, list) and rows:
            yield keys, _named(names, rows)
        elif all(_is_list_of(one, dict) for one in inner) and _are_alike([one[0] for one in inner]):
            yield from _lists([record for one in inner for record in one], keys)
        elif all(isinstance(one, list) and _are_plain(one) and len(one) == len(inner[0]) for one in inner):
            yield keys, _named(list(value), list(map(list, zip(*inner, strict=True))))
        elif _is_list_of(inner, dict) and len(inner) > 1 and _are_alike(inner):
            if all(key.isdecimal() for key in inner[0]):  # columns, each by the number of the row
                yield keys, _named(list(value), [[one.get(key) for one in inner] for key in inner[0]])
            else:
                yield from _lists(inner, keys)
        else:
            found = [table for key, one in value.items() for table in _lists(one, (*keys, key))]
            yield from found or ([] if keys else [(keys, [dict(_flat(value))])])


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def _are_plain(values: list[Any]) -> bool:
    return not any(isinstance(value, dict | list) for value in values)


def _are_alike(objects: list[dict[str, Any]]) -> bool:
    return all(2 * len(one.keys() & objects[0].keys()) > len(one) for one in objects)


def _named(names: list[Any], rows: list[list[Any]]) -> list[Record]:
    texts = [str(name.get("name", name.get("id")) if isinstance(name, dict) else name) for name in names]
    return [dict(_flat(dict(zip(texts, row, strict=False)))) for row in rows]


def _flat(value: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flat(inner, (*keys, key))
    else:
        yield keys, value


def _with_inner_lists(records: list[Record]) -> list[Record]:
    """Records whose times are in a list of their own, such as a ship's calls, give a row for each entry."""
    some = records[:: max(1, len(records) // _SAMPLED)]
    entries: dict[Keys, list[Record]] = {}
    for record in some:
        for keys, value in record.items():
            if _is_list_of(value, dict):
                entries.setdefault(keys, []).extend(dict(_flat(entry)) for entry in value[:_SAMPLED])
    dated = {keys: _dated(_with_inner_lists(inner)) for keys, inner in entries.items()}
    chosen = max(dated, key=lambda keys: (dated[keys], len(entries[keys])), default=None)
    if chosen is None or not dated[chosen] or _dated(some) > dated[chosen]:
        return records
    return _with_inner_lists(
        [
            {keys: value for keys, value in record.items() if keys != chosen}
            | dict(_flat(entry, (*chosen, "")))
            for record in records
            for entry in (record[chosen] if _is_list_of(record.get(chosen), dict) else [{}])
        ]
    )


def _dated(records: list[Record]) -> int:
    """The number of keys that hold a date."""
    values = ((keys, str(value)) for record in records[:_SAMPLED] for keys, value in record.items())
    return len({keys for keys, text in values if len(text) >= 8 and is_date(text)})


def _rows(records: list[Record], vocabulary: Vocabulary) -> list[Row]:
    columns = list(dict.fromkeys(keys for record in records for keys in record))
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"the records have more than the limit of {_MOST_COLUMNS:,} different keys.")
    names = [_cell(_name(keys, vocabulary)) for keys in columns]
    return list(enumerate([names, *([_cell(record.get(keys)) for keys in columns] for record in records)]))


def _name(keys: Keys, vocabulary: Vocabulary) -> str:
    """The keys as a header, without those that only group others. A blank key marks a list's entry."""
    whole = " ".join(filter(None, keys))
    own = keys[len(keys) - keys[::-1].index("") :] if "" in keys else keys
    telling = [key for key in own[:-1] if not _GROUPING.fullmatch(squashed(key))]
    shorter = [" ".join([*telling, *own[-1:]])]
    if telling and vocabulary.knows(telling[-1]):
        if squashed(telling[-1]) in squashed(own[-1]):  # vessel.vesselName
            shorter.append(own[-1])
        elif len(telling) == 1 and _GROUPING.fullmatch(squashed(own[-1])):  # arrival.value
            shorter.append(telling[0])
    if squashed(whole) in vocabulary.given:
        return whole
    return next((name for name in (whole, *shorter) if vocabulary.knows(name)), shorter[0] or whole)


def _cell(value: Any) -> Any:
    """Numbers stay numbers, as in a workbook. A list of plain values is a cell with several."""
    if isinstance(value, str):
        return value if value.isascii() else _SURROGATE.sub("\ufffd", value)
    if isinstance(value, list):
        return " | ".join(str(_cell(item)) for item in value if item is not None) if _are_plain(value) else ""
    return "" if value is None else value
