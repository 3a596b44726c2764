"""Changing a scenario by dotted keys, as `--set` and `--vary` do."""

import copy
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from terminal.errors import InputError, did_you_mean

KeyPath = tuple[str | int, ...]
# Setting one key of a pair drops the other, which would contradict it.
_RIVALS = {"occupancy": "per_day", "per_day": "occupancy", "start_day": "per_year", "per_year": "start_day"}
_RIVALS |= {"depth_m": "depths", "depths": "depth_m"}
_LISTS = ("berths", "quays", "ship_classes", "disruptions")


def parse_value(text: str) -> Any:
    """A TOML value; anything else is taken as text, so that `poisson` needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        # TOML wants a digit on both sides of the point, which people do not always type.
        return float(text) if re.fullmatch(r"\s*(\.\d+|\d+\.)\s*", text) else text.strip()


def parse_setting(text: str) -> tuple[str, Any]:
    """The key and value of `KEY=VALUE`."""
    key, equals, value = text.partition("=")
    if not (equals and key.strip() and value.strip()):
        raise InputError(f"--set {text}: write KEY=VALUE, such as arrivals.occupancy=0.8")
    return key.strip(), parse_value(value)


def parse_variation(text: str) -> tuple[str, list[Any]]:
    """The key and values of `KEY=A,B,C`. Commas within brackets, braces or quotes belong to a value."""
    key, equals, values = text.partition("=")
    parsed = parse_value(f"[{values}]")
    if not isinstance(parsed, list):
        parsed = [parse_value(value) for value in values.split(",")]
    if not (equals and key.strip() and parsed) or "" in parsed:
        raise InputError(f"--vary {text}: write KEY=A,B,C, such as arrivals.occupancy=0.7,0.8,0.9")
    return key.strip(), parsed


def short_key(key: str) -> str:
    """A key without its first table, for labels: `storm.hours` for `disruptions.storm.hours`."""
    rest = key.partition(".")[2]
    return rest if rest and not rest[0].isdigit() else key


def apply(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> tuple[dict[str, Any], dict[KeyPath, str]]:
    """A changed copy of a scenario's tables, and the place that each key led to."""
    changed = copy.deepcopy(dict(tables))
    places = {_assign(changed, key, copy.deepcopy(value)): key for key, value in changes.items()}
    for place in places:
        if place[0] == "quays" and place[2:] == ("length_m",):
            with suppress(LookupError, TypeError):  # no depths, or faults that validation will name
                _end_depths_with(changed["quays"][place[1]])
    return changed, places


def _end_depths_with(quay: dict[str, Any]) -> None:
    """A quay that was made longer goes on at its last depth, and a shorter one loses its upper end."""
    within = sum(stretch["to_m"] < quay["length_m"] for stretch in quay["depths"])
    *lower, last = quay["depths"][: within + 1] or [None]
    quay["depths"] = [*lower, last | {"to_m": quay["length_m"]}]


def _assign(tables: dict[str, Any], key: str, value: Any) -> KeyPath:
    words = ["berth_count"] if key == "berths" and not isinstance(value, list | tuple) else key.split(".")
    place: list[str | int] = []
    node: Any = tables
    while True:
        if isinstance(node, list):
            step: str | int = _pick(node, words, key)
        elif isinstance(node, dict):
            step = words.pop(0)
        else:
            raise InputError(f"{key}: {'.'.join(map(str, place))} is a value, with no keys below it")
        place.append(step)
        if not words:
            break
        if isinstance(node, dict):
            if node.get(step) is None:
                node[step] = [] if node is tables and step in _LISTS else {}
            elif step in ("hours", "handling_hours", "moves") and isinstance(node[step], int | float):
                node[step] = {"distribution": "fixed", "mean": node[step]}
        node = node[step]
    node[step] = value
    if isinstance(step, str) and step in _RIVALS and place[0] != "policies":
        node.pop(_RIVALS[step], None)
    return tuple(place)


def _pick(items: list[Any], words: list[str], key: str) -> int:
    """Take from the words the name of an item, which may hold dots, or else its position from 0."""
    names = [str(item.get("name", "")) if isinstance(item, dict) else "" for item in items]
    for length in range(len(words), 0, -1):
        if (name := ".".join(words[:length])) and name in names:
            del words[:length]
            return names.index(name)
    word = words.pop(0)
    if word.isdecimal() and int(word) < len(items):
        return int(word)
    known = [name or str(number) for number, name in enumerate(names)]
    hint = did_you_mean(word, known) if known else "The scenario lists none."
    raise InputError(f"{key}: there is no '{word}'. {hint}")
