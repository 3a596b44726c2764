"""The report's size, the time and memory to build it, and the time that Chromium takes to open it."""

import time
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Browser

import berthwise

_OPENINGS = 5


class Size(NamedTuple):
    policies: str
    years: int
    replications: int


SIZES = {"year": Size("fcfs,pso", 1, 2), "large": Size("fcfs,spt", 20, 10)}


def scenario(years: int) -> dict[str, Any]:
    """The default quay grown to twelve berths, with 5,000 calls a year and an outage a week."""
    tables = tomllib.loads(berthwise.scenario_text("mixed-quay"))
    berths = [berth | {"name": f"B{number + 1}"} for number, berth in enumerate((3 * tables["berths"])[:12])]
    return tables | {
        "berths": berths,
        "days": 365 * years,
        "arrivals": {"per_day": 5000 / 365},
        "disruptions": [{"kind": "outage", "per_year": 52, "hours": 12}],
    }


def opening_s(browser: Browser, report: Path) -> tuple[float, float]:
    """Seconds until the berth chart is drawn, and until every chart is, in a window with nothing cached."""
    with browser.new_context() as window:
        page = window.new_page()
        began = time.perf_counter()
        page.goto(report.as_uri(), wait_until="commit")
        page.wait_for_function("() => document.querySelector('.barlayer .point')")
        first = time.perf_counter() - began
        page.wait_for_function("() => document.body.dataset.ready")
        return first, time.perf_counter() - began
