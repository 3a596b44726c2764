"""The command that repeats a study, as the summary and the report give it."""

import json
import os
from collections.abc import Mapping
from typing import Any

from berthwise.api.shell_words import join_words
from berthwise.studies.study import Question
from scenarios.definition.overrides import parse_value
from scenarios.library.lookup import ScenarioLike


def command_for(question: Question, scenario: ScenarioLike) -> str:
    """Where and on how many workers it ran are left out: they do not change the results."""
    words = ["berthwise", question.kind]
    if scenario is not None:
        words.append("SCENARIO.toml" if isinstance(scenario, Mapping) else os.fspath(scenario))
    names = [p if isinstance(p, str) else f"{p.__module__}:{p.__name__}" for p in question.policies]
    options = {
        "policy" if question.kind == "run" else "policies": ",".join(names),
        "precision": question.precision,
        "service-level": question.service_level,
        "hindsight": question.hindsight,
    }
    for name, value in options.items():
        if value is not None and value is not False:
            words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
    for key, value in question.maker.changes.items():
        words += (
            [f"--{key}", str(value)]
            if key in ("seed", "replications")
            else ["--set", f"{key}={_bare(value)}"]
        )
    for key, values in question.vary.items():
        plain = all(isinstance(value, str) and "," not in value and _bare(value) == value for value in values)
        words += ["--vary", f"{key}={','.join(values if plain else map(_toml, values))}"]
    return join_words(words)


def _bare(value: Any) -> str:
    return value if isinstance(value, str) and value and parse_value(value) == value else _toml(value)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    if isinstance(value, str) and value.isprintable() and "'" not in value:
        return f"'{value}'"  # TOML's other quotes, which can stand within the shell's double ones
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
