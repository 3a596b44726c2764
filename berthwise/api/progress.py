"""Showing on standard error how a study is getting on."""

import sys
import time
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

_SECONDS_BETWEEN_LINES = 15


class ProgressBar:
    """A bar on a terminal, an occasional line in a log file, and nothing at all unless `shown`."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        console = Console(stderr=True)
        self._live = shown and console.is_interactive
        columns = (
            TextColumn("Simulating"),
            BarColumn(),
            MofNCompleteColumn(),
            TextColumn("runs"),
            TimeElapsedColumn(),
        )
        self._bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
        self._task = self._bar.add_task("", total=0, visible=False)
        self._done = self._total = 0
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._live:
            self._bar.stop()

    def note(self, text: str) -> None:
        if self._shown:
            print(text, file=sys.stderr, flush=True)

    def expect(self, runs: int) -> None:
        self._total += runs
        self._bar.update(self._task, total=self._total, visible=True)

    def advance(self) -> None:
        self._done += 1
        self._bar.advance(self._task)
        if not self._live and time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            self.note(f"{self._done} of {self._total} runs done")
