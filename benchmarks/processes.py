"""Running the `berthwise` command under a stopwatch."""

import shutil
import subprocess
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

BERTHWISE = str(Path(sys.executable).with_name("berthwise"))
CHECKOUT = Path(__file__).resolve().parents[1]
_PACKAGES = ("berthwise", "scenarios", "terminal", "optimizer")


def copy_source(checkout: Path, folder: Path) -> None:
    """The packages without their compiled code, for a process that has the folder on its `PYTHONPATH`."""
    for package in _PACKAGES:
        shutil.copytree(checkout / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))


class Cost(NamedTuple):
    """`megabytes` is the peak memory of the coordinating process alone."""

    seconds: float
    megabytes: float
    output: str


def timed(*words: object, env: Mapping[str, str] | None = None) -> Cost:
    """Run `berthwise WORDS` to its end."""
    with TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [BERTHWISE, *map(str, words)], stdout=output, stderr=subprocess.STDOUT, env=env
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - began
        output.seek(0)
        text = output.read()
    if process.returncode:
        raise RuntimeError(text)
    return Cost(seconds, peak / 1e6, text)
