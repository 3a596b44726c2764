"""Rows of the records in a JSON file, as web services give them."""

import json
from collections.abc import Iterator
from typing import Any

from terminal.errors import InputError


def json_rows(text: str) -> list[list[str]]:
    """A row for each value outside the longest list, the keys of that list's records, and the records."""
    try:
        leaves = list(_leaves(_parsed(text)))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno} is not JSON: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has a number that is too long.") from None
    remarks = [[f"{key}: {value}"] for key, value in leaves if not isinstance(value, list)]
    lists = [(key, value) for key, value in leaves if isinstance(value, list)]
    longest: list[Any] = max((value for _, value in lists), key=len, default=[])
    rows: list[list[Any]]
    if all(isinstance(record, dict) for record in longest):
        found = [dict(_leaves(record)) for record in longest]
        keys = list(dict.fromkeys(key for record in found for key in record))
        rows = [keys, *([record.get(key) for key in keys] for record in found)]
    elif all(isinstance(record, list) for record in longest):
        rows = longest
    else:
        columns = [[key, *value] for key, value in lists if len(value) == len(longest)]
        rows = [list(row) for row in zip(*columns, strict=True)]
    return remarks + [["" if value is None else str(value) for value in row] for row in rows]


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line) for line in text.splitlines() if line.strip()]


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Everything that is not an object, under the keys that lead to it."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, f"{path} {key}".strip())
    else:
        yield path, value
