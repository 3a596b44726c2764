"""How long a ship's handling takes: one number, a table by berth, or a table by number of cranes."""

from collections.abc import Collection, Mapping
from typing import Any

from scenarios.instances.table import Table
from terminal.errors import did_you_mean

MOST_CRANES = 100

_PLAIN_KEYS = ("handling", "handling_hours")
BY_CRANES_KEYS = ("handling_by_cranes", "handling_hours_by_cranes", "handling_by_cranes_hours")

Handling = dict[int, int]
"""The time that handling takes with each number of cranes."""


def handling_by_berth(ship: Table, berths: Collection[str], dated: bool) -> dict[str, int]:
    """The handling time at each berth or quay that the ship may use."""
    key = _key(ship, _PLAIN_KEYS, dated)
    given = ship.need(key)
    if not isinstance(given, Mapping):
        return dict.fromkeys(_allowed(ship, berths), _duration(ship, key, given, dated))
    if ship.has("berths"):
        ship.refuse(f"'{key}' already names the berths, so leave out 'berths'")
    times = (_duration(ship, key, value, dated) for value in given.values())
    return dict(zip(_known(ship, given, berths), times, strict=True))


def handling_by_berth_and_cranes(ship: Table, berths: Collection[str], dated: bool) -> dict[str, Handling]:
    """The same for each number of cranes. A ship that says nothing of cranes takes none."""
    if not any(map(ship.has, BY_CRANES_KEYS)):
        cranes = ship.count("cranes", ship.need("cranes"), MOST_CRANES) if ship.has("cranes") else 0
        return {berth: {cranes: time} for berth, time in handling_by_berth(ship, berths, dated).items()}
    key = _key(ship, BY_CRANES_KEYS, dated)
    for other in (*_PLAIN_KEYS, *BY_CRANES_KEYS, "cranes"):
        if other != key and ship.has(other):
            ship.refuse(f"give '{key}' or '{other}', not both")
    given = ship.need(key)
    if not isinstance(given, Mapping) or not given:
        ship.refuse(f"'{key}' must be a table of times by number of cranes, such as {{ 2 = 20, 3 = 14 }}")
    handling = {_cranes(ship, key, word): _duration(ship, key, time, dated) for word, time in given.items()}
    if len(handling) < len(given):
        ship.refuse(f"'{key}' gives one number of cranes twice")
    in_order = dict(sorted(handling.items()))
    return dict.fromkeys(_allowed(ship, berths), in_order)


def _key(ship: Table, keys: tuple[str, ...], dated: bool) -> str:
    """Of the keys for one duration, the one that suits the file's times: with dates, it names the hours."""
    right = [key for key in keys if ("_hours" in key) == dated]
    for other in keys:
        if other not in right and ship.has(other):
            times = "dates" if dated else "plain numbers"
            ship.refuse(f"times are {times} in this file, so use '{right[0]}', not '{other}'")
    return next(filter(ship.has, right), right[0])


def _duration(ship: Table, key: str, value: Any, dated: bool) -> int:
    amount = ship.amount(key, value)
    return ship.whole(key, round(60 * amount) if dated else value)


def _cranes(ship: Table, key: str, word: object) -> int:
    text = str(word).strip()
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MOST_CRANES):
        ship.refuse(f"'{key}': {word!r:.40} is not a number of cranes from 1 to {MOST_CRANES}")
    return int(text)


def _allowed(ship: Table, berths: Collection[str]) -> Collection[str]:
    if not ship.has("berths"):
        return berths or ship.refuse("it fits no berth")
    if not isinstance(ship.content["berths"], list | tuple):
        ship.refuse("'berths' must be a list of berth names")
    return _known(ship, ship.content["berths"], berths)


def _known(ship: Table, names: Collection[object], berths: Collection[str]) -> list[str]:
    if not names:
        ship.refuse("it fits no berth")
    for name in map(str, names):
        if name not in berths:
            ship.refuse(f"unknown berth {name!r}. {did_you_mean(name, list(berths))}")
    return list(map(str, names))
