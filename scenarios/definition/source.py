"""Reading a scenario, and saying where it is wrong."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from scenarios.definition import overrides
from scenarios.definition.overrides import KeyPath
from scenarios.definition.scenario import DEFAULT_DAYS, DEFAULT_START, FORMAT, Scenario
from scenarios.files.text import read_text
from terminal.errors import InputError

_LIMIT_MB = 2
_MOST_LINES_SEARCHED = 1000
_PLAIN_WORDS = {
    "missing": "this key is required",
    "model_type": "must be a table of keys and values",
    "dict_type": "must be a table of keys and values",
    "tuple_type": "must be a list",
}


@dataclass(frozen=True)
class Source:
    """A scenario as it was given: its name for messages, its tables, and the folder that paths start from."""

    label: str
    tables: Mapping[str, Any]
    folder: Path
    text: str = ""

    def scenario(self, changes: Mapping[str, Any], *, needs_traffic: bool = True) -> Scenario:
        """The validated scenario after changes by dotted key."""
        try:
            tables, changed = overrides.apply(self.tables, changes)
        except InputError as error:
            raise InputError(f"{self.label}: cannot set {error}") from None
        if not tables.get("calls"):
            tables = {"days": DEFAULT_DAYS, "start": DEFAULT_START} | {
                key: value for key, value in tables.items() if value is not None
            }
        try:
            return Scenario.model_validate(tables, context={"needs_traffic": needs_traffic})
        except ValidationError as error:
            place, cause = first_fault(error)
        key = f"{_dotted(tables, place)}: " if place else ""
        for target, name in changed.items():
            if place and target[: len(place)] == place[: len(target)]:
                raise InputError(f"{self.label}, with {name}={changes[name]}: {key}{cause}")
        where = self.label + (f", line {line}" if (line := _line_of(self.text, place)) else "")
        settings = ", ".join(f"{name}={value}" for name, value in changes.items())
        raise InputError(f"{where}{f' (with {settings})' if settings else ''}: {key}{cause}")


def source_of_file(name: str, path: Path) -> Source:
    """From a TOML file, or from a call log, which is then replayed. `name` is the path as it was typed."""
    if _is_toml(path):
        return source_of_text(name, read_text(path, _LIMIT_MB), path)
    return Source(name, {"format": FORMAT, "name": path.stem, "calls": {"file": name}}, Path())


def source_of_text(name: str, text: str, path: Path) -> Source:
    """From the TOML text of the file at `path`."""
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    try:
        return Source(name, {"name": path.stem} | tomllib.loads(text), path.parent, text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        if "\N{NO-BREAK SPACE}" in text:  # as in text copied from a web page
            return source_of_text(name, text.replace("\N{NO-BREAK SPACE}", " "), path)
        place = re.search(r"at line (\d+)", str(error))
        line = ": " + repr(text.split("\n")[int(place[1]) - 1].strip()[:100]) if place else ""
        raise InputError(f"{name}: not valid TOML: {error}{line}") from None


def first_fault(error: ValidationError) -> tuple[KeyPath, str]:
    """The place and cause of the first thing that pydantic objects to, in a user's words."""
    first = error.errors()[0]
    context = first.get("ctx", {})
    place = (*first["loc"], *context.get("place", ()))
    if first["type"] == "scenario":
        return place, context["cause"]
    cause = first["msg"].replace("Input should", "must").removeprefix("Value error, ")
    return place, _PLAIN_WORDS.get(first["type"], f"{cause}, not {first['input']!r:.60}")


def _is_toml(path: Path) -> bool:
    """By its name, or by its content where an editor has changed the name, as to `quay.toml.txt`."""
    if ".toml" in (suffix.lower() for suffix in path.suffixes[-2:]):
        return True
    with suppress(InputError, tomllib.TOMLDecodeError):
        return path.is_file() and "format" in tomllib.loads(read_text(path, _LIMIT_MB))
    return False


def _dotted(tables: Any, place: KeyPath) -> str:
    """The key as `--set` takes it, with list items by their name where they have one."""
    words = []
    for step in place:
        tables = _below(tables, (step,))
        named = isinstance(step, int) and isinstance(tables, dict) and tables.get("name")
        words.append(str(named or step))
    return ".".join(words)


def _below(node: Any, place: KeyPath) -> Any:
    try:
        for step in place:
            node = node[step]
    except (LookupError, TypeError):
        return None
    return node


def _line_of(text: str, place: KeyPath) -> int | None:
    """The first line by which the place, or as much of it as the file has, exists. tomllib keeps no lines."""
    whole = tomllib.loads(text)
    while place and _below(whole, place) is None:
        place = place[:-1]
    lines = text.split("\n")[:_MOST_LINES_SEARCHED] if place else []
    for count in range(1, len(lines) + 1):
        for closing in ("", "\n]"):
            with suppress(tomllib.TOMLDecodeError):
                if _below(tomllib.loads("\n".join(lines[:count]) + closing), place) is not None:
                    return count
    return None
