"""Today's code keeps all that release 0.1.0 (commit a50eaed) offered. It may add to it.

If a test here fails, mend the code: `release-0.1.0/` is never rewritten.
"""

import json
from pathlib import Path

import pytest

import berthwise
from tests.formats import interface, seeded_calls


def released(name):
    return json.loads((Path(__file__).with_name("release-0.1.0") / f"{name}.json").read_bytes())


def breaches(then, now, place=""):
    """What is gone or changed, and what is new but has to be given."""
    if isinstance(then, dict):
        for key in then:
            yield from breaches(then[key], now[key], f"{place}/{key}") if key in now else [f"{place}/{key}"]
        added = [now[key] for key in now if key not in then]
    elif isinstance(then, list):
        added = now[len(then) :]
        for position, (old, new) in enumerate(zip(then, [*now, *["nothing"] * len(then)], strict=False)):
            yield from breaches(old, new, f"{place}/{position}")
    else:
        added = []
        has_gained_a_default = then.endswith(interface.REQUIRED) and now.startswith(
            then.removesuffix(interface.REQUIRED)
        )
        if now != then and not has_gained_a_default:
            yield f"{place}: {then} is now {now}"
    if any(isinstance(value, str) and value.endswith(interface.REQUIRED) for value in added):
        yield f"{place}: an addition has no default"


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        (lambda a, b=1, c=2, *, x=0, y=0: 0, True),
        (lambda a=0, b=1, *, x=0: 0, True),
        (lambda a, c=2, b=1, *, x=0: 0, False),
        (lambda renamed, b=1, *, x=0: 0, False),
        (lambda a, b=2, *, x=0: 0, False),
        (lambda a, *, x=0: 0, False),
        (lambda a, b=1: 0, False),
        (lambda a, b=1, *, x=0, y: 0, False),
    ],
)
def test_only_additions_with_defaults_keep_a_signature(now, kept):
    then = interface.parameters(lambda a, b=1, *, x=0: 0)
    assert (not list(breaches(then, interface.parameters(now)))) == kept


def test_public_names_keep_their_arguments_fields_and_members():
    assert list(breaches(released("names"), interface.public_names())) == []


def test_commands_keep_their_arguments_and_flags():
    assert list(breaches(released("commands"), interface.commands())) == []


def test_scenarios_keep_their_names_and_keys():
    assert set(released("scenarios")["built_in"]) <= set(berthwise.list_scenarios())
    assert list(breaches(released("scenarios")["keys"], interface.scenario_keys())) == []


@pytest.mark.parametrize("label", released("outputs"))
def test_commands_keep_their_files_keys_and_columns(tmp_path, label):
    assert list(breaches(released("outputs")[label], interface.output_fields(label, tmp_path))) == []


def test_results_keep_their_attributes_and_columns():
    assert list(breaches(released("python-outputs"), interface.python_outputs())) == []


@pytest.mark.parametrize("case", released("calls"))
def test_a_seed_keeps_its_calls(tmp_path, case):
    columns = list(released("outputs")["compare"]["calls.csv"])
    assert seeded_calls.digests(case, tmp_path, columns) == released("calls")[case]
