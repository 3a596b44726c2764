"""Reading a problem from a file of any known layout."""

import json
import tomllib
from pathlib import Path
from typing import Any

from optimizer.api import Problem
from scenarios.files.text import read_text
from scenarios.instances.benchmark_layouts import read_benchmark
from scenarios.instances.named_layout import Instance, read_named
from terminal.errors import InputError

_LIMIT_MB = 50


def read_instance(path: Path) -> Instance:
    """The instance in a JSON, TOML, Cordeau or Kramer file. The content tells which, not the name."""
    text = read_text(path, _LIMIT_MB)
    opening = text.lstrip()[:1]
    if not opening:
        raise InputError(f"{path}: the file is empty")
    if opening.isdigit() or opening in "+-":
        problem, assumed = read_benchmark(path, text)
        return numbered(
            f"{path.stem}, assumed to be in {assumed}'s layout" if assumed else path.stem, problem
        )
    is_json = opening == "{" or path.suffix.lower() == ".json"
    if not is_json and "=" not in text:
        raise InputError(
            f"{path}, line 1: not a berth allocation problem. Expected JSON, TOML, or the numbers of a "
            "Cordeau or Kramer instance."
        )
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    return read_named(str(path), content, path.stem)


def numbered(name: str, problem: Problem) -> Instance:
    """An instance whose ships and berths are named by their numbers, from 0."""
    return Instance(
        name, problem, list(map(str, range(problem.ships))), list(map(str, range(problem.berths)))
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} stands twice in one object")
        table[key] = value
    return table
