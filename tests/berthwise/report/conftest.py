"""A results folder of each kind, and a browser that notes whatever a page should not do."""

from contextlib import ExitStack, contextmanager

import pytest

import berthwise
from benchmarks.browser import chromium, find_chromium, open_report
from tests.berthwise.report.hostile import HOSTILE
from tests.scenarios.quays import write_log

STORM = [{"kind": "closure", "start_day": 20, "hours": 36}, {"kind": "outage", "start_day": 25, "hours": 48}]


@pytest.fixture(scope="session")
def compared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compared")
    changes = {"days": 40, "warmup_days": 5, "disruptions": STORM}
    berthwise.compare(replications=3, set=changes, hindsight=True, workers=1, out=folder)
    return folder


@pytest.fixture(scope="session")
def stressed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stressed")
    berthwise.stress(
        policies="fcfs,spt",
        replications=3,
        set={"days": 60, "warmup_days": 5, "disruptions": STORM},
        vary={"arrivals.occupancy": [0.6, 0.8], "uncertainty.handling_cv": [0, 0.3]},
        capacity=True,
        workers=1,
        out=folder,
    )
    return folder


@pytest.fixture(scope="session")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    names = [*HOSTILE, *(f"Ship {number}" for number in range(9))]
    ships = [{"name": name, "arrival": 2 * n, "handling": 3 + 5 * n % 7} for n, name in enumerate(names)]
    berthwise.solve(
        {"name": HOSTILE[0], "berths": [{"name": "A"}, {"name": HOSTILE[1]}], "ships": ships}, out=folder
    )
    return folder


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """A log whose first vessels, and whose scenario, have names that are markup."""
    folder = tmp_path_factory.mktemp("hostile")
    scenario, log = write_log(folder, calls=40), folder / "log.csv"
    text = log.read_text()
    for number, name in enumerate(HOSTILE):
        text = text.replace(f"\nShip {number},", f"\n{name},")
    log.write_text(text)
    changes = {"name": HOSTILE[0], "description": HOSTILE[1], "berths.A.speed": 0.7}
    berthwise.compare(scenario, replications=1, set=changes, workers=1, out=folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        pytest.skip("no Chromium on the PATH; on Debian: apt-get install chromium")
    with chromium() as running:
        yield running


@contextmanager
def _watched(browser, folder, width):
    """A folder's report, and a list that gathers its console errors, dialogs and requests."""
    faults = []
    with browser.new_context(viewport={"width": width, "height": 900}, offline=True) as window:
        page, address = window.new_page(), (folder / "report.html").as_uri()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url != address and faults.append(request.url))
        open_report(page, folder / "report.html")
        yield page, faults


@pytest.fixture
def show(browser):
    """Opens a folder's report afresh. The test fails on any console error, dialog or request."""
    opened = []
    with ExitStack() as stack:

        def fresh(folder, width=1200):
            opened.append(stack.enter_context(_watched(browser, folder, width)))
            return opened[-1][0]

        yield fresh
    assert [fault for _, faults in opened for fault in faults] == []


@pytest.fixture(scope="module")
def _comparison(browser, compared):
    with _watched(browser, compared, 1200) as opened:
        yield opened


@pytest.fixture
def page(_comparison):
    """The comparison's report, watched like those of `show`. Opening takes seconds, so tests share it."""
    page, faults = _comparison
    yield page
    if (clear := page.get_by_role("button", name="Clear")).is_visible():
        clear.click()
    found, faults[:] = list(faults), []
    assert found == []
