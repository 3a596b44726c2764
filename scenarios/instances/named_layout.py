"""A planner's own problem, with named ships and berths, as parsed from JSON or TOML."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from numbers import Integral, Real
from typing import Any, NoReturn

import numpy as np

from optimizer.api import FORBIDDEN, NEVER, Problem, ProblemError
from terminal.errors import InputError, did_you_mean

_TOP_KEYS = ("format", "name", "berths", "ships")
_BERTH_KEYS = ("name", "opens", "closes")
_SHIP_KEYS = ("name", "arrival", "handling", "handling_hours", "berths", "latest_departure", "weight")


@dataclass(frozen=True)
class Instance:
    """A problem with the names that its file gave.

    Attributes:
        time_zero: Where the file gave dates, the problem counts minutes from this one.
    """

    name: str
    problem: Problem
    ships: list[str]
    berths: list[str]
    time_zero: datetime | None = None


class _Table:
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

    def rows(self, key: str, kind: str, known: tuple[str, ...]) -> dict[str, "_Table"]:
        """The tables listed under a key, by their names."""
        if not isinstance(self.need(key), list | tuple):
            self.refuse(f"'{key}' must be a list of tables, written [[{key}]] in TOML")
        tables: dict[str, _Table] = {}
        for number, content in enumerate(self.content[key], start=1):
            name = content.get("name") if isinstance(content, Mapping) else None
            table = _Table(f"{self.place}, {kind} {number if name is None else repr(name)}", content, known)
            if not isinstance(table.need("name"), str | Integral) or not str(name).strip():
                table.refuse("'name' must be text")
            if tables.setdefault(str(name), table) is not table:
                table.refuse(f"another {kind} has this name")
        return tables

    def amount(self, key: str, value: Any) -> float:
        if not (_is_number(value) and 0 <= value < 1e30):
            self.refuse(f"'{key}' must be a number from 0 up, got {value!r:.40}")
        return float(value)

    def whole(self, key: str, value: Any) -> int:
        if not (_is_number(value) and abs(value) <= NEVER) or value % 1:
            self.refuse(
                f"'{key}' must be a whole number of up to 64 bits, got {value!r:.40}. Use one small unit for "
                "all times, or dates for all times with 'handling_hours'."
            )
        return int(value)

    def date(self, key: str) -> datetime:
        value = self.need(key)
        if isinstance(value, str) and not value.isdigit():
            with suppress(ValueError):
                value = datetime.fromisoformat(value)
        if not isinstance(value, datetime) or value != value:  # pandas' missing date is unequal to itself
            self.refuse(f"'{key}' must be a date and time such as 2025-03-01T06:00:00, got {value!s:.40}")
        return value.replace(second=0, microsecond=0)

    def time(self, key: str, zero: datetime | None, default: int | None = None) -> int:
        if default is not None and not self.has(key):
            return default
        if zero is None:
            return self.whole(key, self.need(key))
        moment = self.date(key)
        if (moment.tzinfo is None) != (zero.tzinfo is None):
            self.refuse(f"'{key}': give a UTC offset with every date, or with none")
        return (moment - zero) // timedelta(minutes=1)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def read_named(source: str, content: Any, default_name: str) -> Instance:
    """The instance that parsed JSON or TOML describes. `source` starts each error message."""
    top = _Table(source, content, _TOP_KEYS)
    if top.content.get("format") not in (None, 1, "1"):
        top.refuse(f"format {top.content['format']!r} is not known to this version, which reads format 1")
    berths, ships = top.rows("berths", "berth", _BERTH_KEYS), top.rows("ships", "ship", _SHIP_KEYS)
    zero = _time_zero(list(ships.values()))
    arrival = [ship.time("arrival", zero) for ship in ships.values()]
    handling = [_handling(ship, list(berths), dated=zero is not None) for ship in ships.values()]
    arrays: dict[str, list[Any]] = {
        "opens": [berth.time("opens", zero, min(arrival, default=0)) for berth in berths.values()],
        "closes": [berth.time("closes", zero, NEVER) for berth in berths.values()],
        "latest": [ship.time("latest_departure", zero, NEVER) for ship in ships.values()],
        "weight": [
            ship.amount("weight", ship.content["weight"]) if ship.has("weight") else 1.0
            for ship in ships.values()
        ],
    }
    try:
        problem = Problem(arrival, np.array(handling).reshape(len(ships), len(berths)), **arrays)
    except ProblemError as error:
        top.refuse(str(error))
    return Instance(str(top.content.get("name", default_name)), problem, list(ships), list(berths), zero)


def _time_zero(ships: list[_Table]) -> datetime | None:
    """The midnight before the first arrival, or None in a file without dates."""
    if not ships or isinstance(ships[0].need("arrival"), Real):
        return None
    first = ships[0].date("arrival")
    earliest = min(ship.time("arrival", first) for ship in ships)
    return (first + timedelta(minutes=earliest)).replace(hour=0, minute=0)


def _handling(ship: _Table, berths: list[str], dated: bool) -> list[int]:
    key, other = ("handling_hours", "handling") if dated else ("handling", "handling_hours")
    if ship.has(other):
        ship.refuse(
            f"times are {'dates' if dated else 'plain numbers'} in this file, so use '{key}', not '{other}'"
        )
    given = ship.need(key)
    if not isinstance(given, Mapping):
        allowed = ship.content["berths"] if ship.has("berths") else berths
        if not isinstance(allowed, list | tuple):
            ship.refuse("'berths' must be a list of berth names")
        given = dict.fromkeys(map(str, allowed), given)
    elif ship.has("berths"):
        ship.refuse(f"'{key}' already names the berths, so leave out 'berths'")
    row = dict.fromkeys(berths, FORBIDDEN)
    for berth, value in given.items():
        if str(berth) not in row:
            ship.refuse(f"unknown berth {berth!r}. {did_you_mean(str(berth), berths)}")
        amount = ship.amount(key, value)
        row[str(berth)] = ship.whole(key, round(60 * amount) if dated else value)
    if not given:
        ship.refuse("it fits no berth")
    return list(row.values())
