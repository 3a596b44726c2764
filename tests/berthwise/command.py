"""Running the installed command, in this process or in its own."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from berthwise.cli.app import main

BERTHWISE = str(Path(sys.executable).with_name("berthwise"))


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def call(capsys, *words):
    """Through `main`, so that an escaping exception fails the test."""
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "argv", ["berthwise", *map(str, words)])
        main()
    return Outcome(ended.value.code, *capsys.readouterr())


def spawn(*words, **options):
    return subprocess.Popen(
        list(map(str, words)), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def finish(process):
    try:
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    return Outcome(process.returncode, out, err)
