"""How long a planner waits for a board of 300 ships: for the page, a drag, an edit and a new plan.

python -m benchmarks.board
python -m benchmarks.board --picture docs/images/board.png  # then shrink it with pngquant
"""

import argparse
import random
import re
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any

import httpx
from playwright.sync_api import ViewportSize

from benchmarks.browser import chromium

_SHIPS = 300
_NOW = datetime(2026, 3, 2, 8)
_OPENINGS = 5
_DRAGS = 200
_STEPS = 50
_LAPTOP: ViewportSize = {"width": 1366, "height": 768}
_QUAY = """format = 1
quays = [{ name = "Main", length_m = 2400, clearance_m = 20, depth_m = 16.5, cranes = 24 }]
port = { approach_hours = 1, changeover_hours = 1, channel_depth_m = 13.6, under_keel_share = 0.1 }
tide = { mean_level_m = 2.6, spring_range_m = 4.2, neap_range_m = 2.6 }
"""
_TIME_VERDICTS = """() => {
    let moved;
    window.times = [];
    addEventListener("pointermove", (event) => (moved = event.timeStamp), { capture: true });
    const note = () => times.push(performance.now() - moved);
    const painted = () => requestAnimationFrame(() => setTimeout(note));
    new MutationObserver(painted).observe(document.getElementById("status"), { childList: true });
}"""


def line_up(draws: random.Random) -> str:
    """A ship every three hours or so."""
    rows = ["call,vessel,arrival,length_m,draft_m,moves,handling_hours"]
    for number in range(_SHIPS):
        arrival, length_m = _NOW + timedelta(hours=3 * number + draws.uniform(0, 6)), draws.randint(140, 400)
        moves, draft_m = round(length_m**2 / 60), 5 + length_m / 40
        rows.append(f"C{number},Ship {number},{arrival:%Y-%m-%d %H:%M},{length_m},{draft_m:.1f},{moves},18")
    return "\n".join(rows)


@contextmanager
def serving(folder: Path, *words: str) -> Iterator[httpx.Client]:
    command = [sys.executable, "-m", "berthwise", "board", *words, "--now", _NOW.isoformat()]
    command += ["--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline() if process.stdout else "")
            if address is None:
                raise RuntimeError("the board did not start")
            with httpx.Client(base_url=address[0], trust_env=False, timeout=600) as client:
                yield client
        finally:
            process.terminate()


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def edit(client: httpx.Client, kind: str, **fields: Any) -> httpx.Response:
    version = client.get("/api/version").json()["version"]
    return client.post("/api/edit", json={"version": version, "kind": kind, **fields}).raise_for_status()


def drag(draws: random.Random) -> dict[str, Any]:
    number = draws.randrange(_SHIPS)
    start = _NOW + timedelta(hours=3 * number + draws.randint(0, 24))
    return {
        "call": f"C{number}",
        "berth": "Main",
        "from_m": draws.randint(0, 2000),
        "start": start.isoformat(),
    }


def judging_s(client: httpx.Client, draws: random.Random) -> float:
    return seconds(lambda: client.post("/api/judge", json=drag(draws)).raise_for_status())


def opening_s(address: str) -> list[float]:
    """Until Chromium has painted the ships, in a window with nothing cached."""
    times = []
    with chromium() as browser:
        for _ in range(_OPENINGS):
            with browser.new_context(viewport=_LAPTOP) as window:
                page = window.new_page()
                page.wait_for_timeout(1000)  # the window's own start is not the page's
                began = time.perf_counter()
                page.goto(address, wait_until="commit")
                page.wait_for_selector("svg [data-call]", state="attached")
                page.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
                times.append(time.perf_counter() - began)
    return times


def dragging_s(address: str) -> list[float]:
    """From each step of a real drag until the page has painted the verdict on it."""
    with chromium() as browser:
        page = browser.new_page(viewport=_LAPTOP)
        page.goto(address)
        hull = page.locator(".expected .hull").first.evaluate("mark => mark.getBoundingClientRect()")
        page.mouse.move(hull["left"] + 5, hull["top"] + 5)
        page.mouse.down()
        page.evaluate(_TIME_VERDICTS)
        for step in range(_STEPS):
            page.mouse.move(300 + 12 * step, 250 + 100 * (step % 4))
            page.wait_for_function("step => times.length > step", arg=step)
        return [milliseconds / 1e3 for milliseconds in page.evaluate("times")]


def report(what: str, times: list[float]) -> None:
    high = quantiles(times, n=20, method="inclusive")[-1]
    print(f"{what}: median {1e3 * median(times):.0f} ms, 95% within {1e3 * high:.0f} ms ({len(times)} times)")


def measure(folder: Path) -> None:
    draws, store = random.Random(1), folder / "quay.board"
    (folder / "quay.toml").write_text(_QUAY)
    (folder / "line-up.csv").write_text(line_up(draws))
    with serving(folder, "quay.toml", "line-up.csv") as client, ThreadPoolExecutor() as pool:
        replanning, times = pool.submit(edit, client, "replan"), []
        while not replanning.done():
            times.append(judging_s(client, draws))
            time.sleep(0.03)
        report("a drag, at the server while pso loads and plans", times)
        if sum(bool(call["berth"]) for call in edit(client, "accept").json()["plan"]["calls"]) != _SHIPS:
            raise RuntimeError("every ship must have a place")
    began = time.perf_counter()
    with serving(folder, "--store", store.name) as client:
        client.get("/api/board").raise_for_status()
        print(f"from the command to its first answer: {time.perf_counter() - began:.1f} s")
        report("the page opens", opening_s(str(client.base_url)))
        report("a drag, from the mouse to the painted verdict", dragging_s(str(client.base_url)))
        report("a drag, at the server", [judging_s(client, draws) for _ in range(_DRAGS)])
        report("an edit", [seconds(lambda: edit(client, "place", **drag(draws))) for _ in range(_DRAGS)])
    with closing(sqlite3.connect(store)) as database:
        query = "SELECT avg(length(undo) + length(redo)) FROM edits WHERE label LIKE 'Move%'"
        (edit_bytes,) = database.execute(query).fetchone()
    print(f"the store: {store.stat().st_size / 1e3:.0f} kB, of which {edit_bytes:.0f} bytes for each edit")


def picture(folder: Path, path: Path) -> None:
    """The demonstration on a laptop, while its late ship is dragged to a free stretch."""
    with serving(folder) as client, chromium() as browser:
        page = browser.new_page(viewport=_LAPTOP)
        page.goto(str(client.base_url))
        late, free = (
            page.locator(mark).first.evaluate("mark => mark.getBoundingClientRect()")
            for mark in (".ship.conflict .hull", ".closure")
        )
        page.mouse.move(late["right"] - 5, late["top"] + 5)
        page.mouse.down()
        page.mouse.move(free["left"] - 16, free["top"] + 12, steps=5)
        page.wait_for_timeout(500)
        page.wait_for_selector("#verdict.allowed")
        page.screenshot(path=path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, metavar="PNG", help="only make the picture for the manual")
    with TemporaryDirectory() as temporary:
        if wanted := parser.parse_args().picture:
            picture(Path(temporary), wanted)
        else:
            measure(Path(temporary))
