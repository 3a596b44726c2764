"""Finished runs on disk, so that a study can resume and need not hold its records in memory."""

import json
import shutil
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from berthwise.studies.execution.runs import RunOutput, RunSummary
from scenarios.files.atomic import replacing
from terminal.errors import InputError

_FOLDER = ".berthwise-runs"
_KEEP_ABANDONED_SECONDS = 30 * 24 * 3600


class RunStore:
    """One zip file per run, named by the run's key, and either whole or absent."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def save(self, key: str, output: RunOutput) -> None:
        with replacing(self._folder / f"{key}.zip") as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr("summary", json.dumps(output.summary))
            for name, rows in output.tables.items():
                archive.writestr(name, rows)

    def summary(self, key: str) -> RunSummary | None:
        """None for a run that is missing or damaged, and so has to be done again."""
        try:
            with zipfile.ZipFile(self._folder / f"{key}.zip") as archive:
                summary: RunSummary = json.loads(archive.read("summary"))
                return summary if archive.testzip() is None else None
        except (OSError, zipfile.BadZipFile, KeyError, ValueError, EOFError, RuntimeError):
            return None

    def copy_rows(self, key: str, name: str, to: BinaryIO) -> None:
        with zipfile.ZipFile(self._folder / f"{key}.zip") as archive, archive.open(name) as rows:
            shutil.copyfileobj(rows, to)


@contextmanager
def open_store(out: Path | None, study_key: str) -> Iterator[RunStore]:
    """The store of a study, which is kept if the block fails and removed if it succeeds.

    It lies in the results folder, or else in the user's cache. Where that is unwritable or in use by the
    same command, a temporary one serves, from which nothing can resume.
    """
    cache = user_cache_path("berthwise", appauthor=False) / "runs"
    folder = out / _FOLDER if out else cache / study_key
    lock = FileLock(folder / "lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except OSError as error:
        if out:
            cause = "another study is writing here" if isinstance(error, Timeout) else error.strerror
            raise InputError(f"{out}: cannot use this folder: {cause}") from None
        with TemporaryDirectory(prefix="berthwise-") as scratch:
            yield RunStore(Path(scratch))
        return
    finished = False
    try:
        yield RunStore(folder)
        finished = True
    finally:
        lock.release()
        if finished or not any(folder.glob("*.zip")):
            shutil.rmtree(folder, ignore_errors=True)
        _drop_abandoned(cache)


def _drop_abandoned(cache: Path) -> None:
    with suppress(OSError):
        for folder in cache.iterdir():
            if time.time() - folder.stat().st_mtime > _KEEP_ABANDONED_SECONDS:
                shutil.rmtree(folder)
