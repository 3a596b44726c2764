"""Records what a release promises. With a checkout of that release, never with today's code:

PYTHONPATH=CHECKOUT python tests/formats/record.py
"""

import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import interface
import seeded_calls

import berthwise


def in_new_folder(describe, label):
    with TemporaryDirectory() as folder:
        return describe(label, Path(folder))


def as_text(record):
    """JSON with each innermost table of bare keys on one line."""
    bare_keys = re.compile(r'\{(\s+"[^"]+": \{\},?)+\s+\}')
    return bare_keys.sub(lambda found: " ".join(found[0].split()), json.dumps(record, indent=1)) + "\n"


if __name__ == "__main__":
    records = {
        "names": interface.public_names(),
        "commands": interface.commands(),
        "scenarios": {"built_in": list(berthwise.list_scenarios()), "keys": interface.scenario_keys()},
        "outputs": {label: in_new_folder(interface.output_fields, label) for label in interface.OUTPUTS},
        "python-outputs": interface.python_outputs(),
        "calls": {case: in_new_folder(seeded_calls.digests, case) for case in seeded_calls.CASES},
    }
    release = Path(__file__).with_name(f"release-{berthwise.__version__}")
    release.mkdir()  # fails if it exists: a record is never rewritten
    for name, record in records.items():
        (release / f"{name}.json").write_text(as_text(record), encoding="utf-8")
