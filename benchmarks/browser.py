"""A headless Chromium, for the report's tests and benchmarks and for the manual's pictures."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    if (path := find_chromium()) is None:
        raise SystemExit(f"no browser: put one of {', '.join(_NAMES)} on the PATH")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as browser:
        yield browser


def open_report(page: Page, report: Path) -> None:
    """Returns once every chart is drawn."""
    page.goto(report.resolve().as_uri())
    page.wait_for_function("() => document.body.dataset.ready || document.scripts.length < 2")
