"""Rows of the records in a JSON file, as web services give them."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from terminal.errors import InputError

_NEXT_VALUE = re.compile(r"[^\s,\ufeff]")


def json_rows(text: str) -> list[list[str]]:
    """A row for each value outside the longest list, the keys of that list's records, and the records."""
    with refusing_bad_json():
        leaves = list(_leaves(parsed(text)))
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


@contextmanager
def refusing_bad_json() -> Iterator[None]:
    """Turn the errors of parsing JSON, and of walking through it, into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno} is not JSON: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has a number that is too long.") from None


def uncommented(text: str) -> str:
    """The text with its comment lines, and the fences of a Markdown block, left blank."""
    return re.sub(r"(?m)^[ \t]*(```|//|#).*", "", text).rstrip("\x1a")


def parsed(text: str) -> Any:
    """The value in the text, or a list of those that follow each other, as in JSON lines."""
    decoder, position = json.JSONDecoder(), 0
    values = []
    while start := _NEXT_VALUE.search(text, position):
        value, position = decoder.raw_decode(text, start.start())
        values.append(value)
    return values[0] if len(values) == 1 else values


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Everything that is not an object, under the keys that lead to it."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, f"{path} {key}".strip())
    else:
        yield path, value
