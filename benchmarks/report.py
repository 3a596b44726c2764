"""The report's size, the time and memory to build it, and the time that Chromium takes to open it.

python -m benchmarks.report
python -m benchmarks.report --picture container-quay docs/images/quay-chart.png
"""

import argparse
import time
import tomllib
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from playwright.sync_api import Browser
from plotly.graph_objects import Bar, Figure

import berthwise
from benchmarks.browser import chromium, open_report
from benchmarks.processes import timed

_OPENINGS = 5


class Size(NamedTuple):
    policies: str
    years: int
    replications: int
    quay: bool = False


_SIZES = (Size("fcfs,pso", 1, 2), Size("fcfs,spt", 10, 5), Size("fcfs,pso", 1, 2, quay=True))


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


def quay_scenario(years: int) -> dict[str, Any]:
    """The built-in container quay, for whole years."""
    return tomllib.loads(berthwise.scenario_text("container-quay")) | {"days": 365 * years}


def picture(name: str, path: Path) -> None:
    """A scenario's berth chart under fcfs and pso, as its report opens."""
    with TemporaryDirectory() as folder, chromium() as browser:
        berthwise.compare(name, policies="fcfs,pso", replications=1, out=folder)
        page = browser.new_page(viewport={"width": 1100, "height": 1400})
        open_report(page, Path(folder, "report.html"))
        page.locator('figure[data-chart="berth_chart"] .svg-container').screenshot(path=path)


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


def measure(size: Size, folder: Path) -> str:
    results = berthwise.compare(
        (quay_scenario if size.quay else scenario)(size.years),
        policies=size.policies,
        replications=size.replications,
        out=folder,
    )
    building, report = timed("report", folder), folder / "report.html"
    bare = folder / "bare.html"
    Figure(Bar(y=[1])).write_html(bare, post_script="document.body.dataset.ready = 1")
    with chromium() as browser:
        times = [(*opening_s(browser, report), opening_s(browser, bare)[0]) for _ in range(_OPENINGS)]
    first, whole, one_bar = map(median, zip(*times, strict=True))
    return (
        f"{len(results.calls):,} rows of calls ({size}): {report.stat().st_size / 1e6:.1f} MB, built in "
        f"{building.seconds:.1f} s and {building.megabytes:.0f} MB; berth chart after {first:.1f} s, "
        f"every chart after {whole:.1f} s; a Plotly page of one bar {one_bar:.1f} s (medians of {_OPENINGS})"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--picture", nargs=2, metavar=("SCENARIO", "PNG"), help="only make a picture for the manual"
    )
    if wanted := parser.parse_args().picture:
        picture(wanted[0], Path(wanted[1]))
    for size in () if wanted else _SIZES:
        with TemporaryDirectory() as folder:
            print(measure(size, Path(folder)), flush=True)
