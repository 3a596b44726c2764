"""The tables of a JSON or TOML problem, whose values are checked as they are taken."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from numbers import Integral, Real
from typing import Any, NoReturn

from optimizer.api import NEVER
from terminal.errors import InputError, did_you_mean


class Table:
    """One table of the file, which knows its place for messages."""

    def __init__(self, place: str, content: Any, known: tuple[str, ...]) -> None:
        self.place, self.content = place, content
        if not isinstance(content, Mapping):
            self.refuse(f"expected a table with the keys {', '.join(known)}")
        for key in content:
            if key not in known:
                self.refuse(f"unknown key {key!r}. {did_you_mean(str(key), known)}")

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause}")

    def has(self, key: str) -> bool:
        return self.content.get(key) is not None

    def need(self, key: str) -> Any:
        if not self.has(key):
            self.refuse(f"'{key}' is missing")
        return self.content[key]

    def rows(self, key: str, kind: str, known: tuple[str, ...]) -> dict[str, "Table"]:
        """The tables listed under a key, by their names."""
        if not isinstance(self.need(key), list | tuple):
            self.refuse(f"'{key}' must be a list of tables, written [[{key}]] in TOML")
        tables: dict[str, Table] = {}
        for number, content in enumerate(self.content[key], start=1):
            name = content.get("name") if isinstance(content, Mapping) else None
            table = Table(f"{self.place}, {kind} {number if name is None else repr(name)}", content, known)
            if not isinstance(table.need("name"), str | Integral) or not str(name).strip():
                table.refuse("'name' must be text")
            if tables.setdefault(str(name), table) is not table:
                table.refuse(f"another {kind} has this name")
        return tables

    def amount(self, key: str, value: Any) -> float:
        if not (_is_number(value) and 0 <= value < 1e30):
            self.refuse(f"'{key}' must be a number from 0 up, got {value!r:.40}")
        return float(value)

    def rate(self, key: str, default: float) -> float:
        return self.amount(key, self.content[key]) if self.has(key) else default

    def whole(self, key: str, value: Any) -> int:
        if not (_is_number(value) and abs(value) <= NEVER) or value % 1:
            self.refuse(
                f"'{key}' must be a whole number of up to 64 bits, got {value!r:.40}. Use one small unit for "
                "all times, or dates for all times with 'handling_hours'."
            )
        return int(value)

    def count(self, key: str, value: Any, most: int) -> int:
        if not (_is_number(value) and 1 <= value <= most) or value % 1:
            self.refuse(f"'{key}' must be a whole number from 1 to {most:,}, got {value!r:.40}")
        return int(value)

    def centimetres(self, key: str, least_m: float, most_m: float) -> int:
        value = self.need(key)
        if not (_is_number(value) and least_m <= value <= most_m):
            self.refuse(f"'{key}' must be a number from {least_m:g} to {most_m:,}, got {value!r:.40}")
        return round(100 * float(value))

    def date(self, key: str, value: Any) -> datetime:
        if isinstance(value, str) and not value.isdigit():
            with suppress(ValueError):
                value = datetime.fromisoformat(value)
        if not isinstance(value, datetime) or value != value:  # pandas' missing date is unequal to itself
            self.refuse(f"'{key}' must be a date and time such as 2025-03-01T06:00:00, got {value!s:.40}")
        return value.replace(second=0, microsecond=0)

    def time(self, key: str, zero: datetime | None, default: int | None = None) -> int:
        if default is not None and not self.has(key):
            return default
        return self.as_time(key, self.need(key), zero)

    def as_time(self, key: str, value: Any, zero: datetime | None) -> int:
        """A whole number, or in a file with dates the minutes from `zero`."""
        if zero is None:
            return self.whole(key, value)
        moment = self.date(key, value)
        if (moment.tzinfo is None) != (zero.tzinfo is None):
            self.refuse(f"'{key}': give a UTC offset with every date, or with none")
        return (moment - zero) // timedelta(minutes=1)


def _is_number(value: object) -> bool:
    return type(value) in (int, float) or (isinstance(value, Real) and not isinstance(value, bool))
