"""Finding the scenario that a user names: a built-in, a file, or the tables themselves."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scenarios import library
from scenarios.definition.scenario import FORMAT
from scenarios.definition.source import Source, source_of_file, source_of_text
from terminal.errors import InputError, did_you_mean

ScenarioLike = str | os.PathLike[str] | Mapping[str, Any] | None


def open_source(given: ScenarioLike) -> Source:
    """From a built-in's name (None: the default), a TOML file, a call log or the tables themselves."""
    if isinstance(given, Mapping):
        return Source("scenario", {"format": FORMAT, "name": "scenario", **given}, Path.cwd())
    name = library.DEFAULT if given is None else os.fspath(given)
    path = Path(name).expanduser()
    if name in library.names():
        return source_of_text(name, library.text(name), path)
    if path.is_dir():
        raise InputError(f"{name}: this is a folder, not a scenario file or a call log")
    if not path.exists():
        hint = "" if path.suffix else f" Nor is it a built-in scenario. {did_you_mean(name, library.names())}"
        raise InputError(f"{name}: there is no such file.{hint}")
    return source_of_file(name, path)
