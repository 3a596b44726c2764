"""Describes the public interface of whichever Berthwise is on Python's path, as plain values.

`record.py` stores a release's description, and `test_release.py` holds today's against it.
"""

import dataclasses
import inspect
import io
import json
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

import pandas as pd
import typer
from pydantic import BaseModel

import berthwise
from berthwise.cli.app import app

FILES = Path(__file__).with_name("format-1")
REQUIRED = "required"


def parameters(function):
    """Those that can be given by position, in order, and those that cannot, each with its default."""
    positional, keywords = [], {}
    for name, parameter in inspect.signature(function).parameters.items():
        default = REQUIRED if parameter.default is parameter.empty else repr(parameter.default)
        if parameter.kind is parameter.VAR_KEYWORD:  # `**options: Unpack[SomeTypedDict]`
            keywords |= dict.fromkeys(get_type_hints(get_args(get_type_hints(function)[name])[0]), "None")
        elif parameter.kind is parameter.KEYWORD_ONLY:
            keywords[name] = default
        else:
            positional.append(f"{name}={default}")
    return {"positional": positional, "keywords": keywords}


def public_names():
    return {name: _public(getattr(berthwise, name)) for name in berthwise.__all__}


def _public(value):
    if not inspect.isclass(value):
        return parameters(value)
    own = {name: member for name, member in inspect.getmembers(value) if not name.startswith("_")}
    own = {name: own[name] for name in own if not hasattr(tuple, name) and not hasattr(Exception, name)}
    kinds = {"tuple": tuple, "ValueError": ValueError, "InputError": berthwise.InputError}
    described = {
        "is_a": {name: {} for name, kind in kinds.items() if issubclass(value, kind)},
        "members": {
            name: parameters(member) if inspect.isfunction(member) else {} for name, member in own.items()
        },
    }
    has_fields = issubclass(value, tuple) or dataclasses.is_dataclass(value)
    return described | (parameters(value) if has_fields else {})


def commands():
    group = typer.main.get_command(app)
    return {name: _command(command) for name, command in {"berthwise": group, **group.commands}.items()}


def _command(command):
    positional, keywords = [], {}
    for parameter in command.params:
        default = REQUIRED if parameter.required else repr(parameter.default)
        if parameter.param_type_name == "argument":
            positional.append(f"argument={default}")
        else:
            kind = "flag" if parameter.is_flag else "repeatable" if parameter.multiple else "value"
            keywords |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], f"{kind}={default}")
    return {"positional": positional, "keywords": keywords}


def scenario_keys():
    """The keys of every table, with the words that each allows."""
    import_module("berthwise.api.studies")  # defines the schema, in whichever internal module
    return _keys(next(model for model in _subclasses(BaseModel) if "ship_classes" in model.model_fields))


def _subclasses(parent):
    for child in parent.__subclasses__():
        yield child
        yield from _subclasses(child)


def _keys(annotation):
    if isinstance(annotation, str):
        return {annotation: {}}
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        return {name: _keys(field.annotation) for name, field in annotation.model_fields.items()}
    return {key: below for part in get_args(annotation) for key, below in _keys(part).items()}


_STUDY = ("--replications", 2, "--workers", 1)
_LOG = FILES / "export.csv"
OUTPUTS = {
    "compare": ("compare", FILES / "quay.toml", "--policies", "fcfs,patient", "--hindsight", *_STUDY),
    "compare a log": ("compare", _LOG, "--policies", "fcfs,spt", *_STUDY),
    "run": ("run", FILES / "disrupted.toml", "--policy", "spt", *_STUDY),
    "stress": (
        "stress",
        FILES / "quay.toml",
        "--policies",
        "fcfs,spt",
        "--capacity",
        *_STUDY,
        "--vary",
        "days=6,7",
    ),
    "solve": ("solve", FILES / "line-up.json"),
    "import": ("import", _LOG),
    "fit": ("fit", _LOG),
}


def output_fields(label, folder):
    """The JSON keys that a command of `OUTPUTS` prints, and the files that it writes, with columns."""
    out = folder / {"import": "log.csv", "fit": "quay.toml"}.get(label, "")
    with redirect_stdout(io.StringIO()) as printed:
        assert not app([*map(str, OUTPUTS[label]), "--json", "--out", str(out)], standalone_mode=False)
    fields = {"--json": _json_keys(json.loads(printed.getvalue()))}
    for path in sorted(folder.glob("[!.]*")):
        fields[path.name] = _columns(pd.read_csv(path)) if path.suffix == ".csv" else {}
    if "summary.json" in fields:
        assert json.loads((folder / "summary.json").read_bytes()) == json.loads(printed.getvalue())
    return fields


def _json_keys(value):
    """Nested keys. Those of a list are those that any of its items has."""
    if isinstance(value, list):
        value = {key: below for item in value if isinstance(item, dict) for key, below in item.items()}
    return {key: _json_keys(below) for key, below in value.items()} if isinstance(value, dict) else {}


def python_outputs():
    """The attributes of the results of the Python functions, with the columns of those that are tables."""
    results = {
        "compare": berthwise.compare(FILES / "quay.toml", policies="fcfs,spt", workers=1),
        "solve": berthwise.solve(FILES / "line-up.json", method="fcfs"),
        "import_log": berthwise.import_log(_LOG),
        "fit": berthwise.fit(_LOG),
    }
    return {
        function: {name: _columns(getattr(result, name)) for name in dir(result) if not name.startswith("_")}
        for function, result in results.items()
    }


def _columns(value):
    return {column: {} for column in value} if isinstance(value, pd.DataFrame) else {}
