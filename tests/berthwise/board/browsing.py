"""The board's page in Chromium: one server on loopback, and a fresh board for each test."""

import threading
from contextlib import ExitStack
from datetime import datetime, timedelta

import pytest
import uvicorn
from playwright.sync_api import expect

from benchmarks.browser import chromium, find_chromium
from berthwise.board.opening import Given, open_board
from berthwise.board.routes import application
from berthwise.board.serving import listener
from berthwise.live.state import State
from scenarios.line_ups.port_calls import PortCall

# The browser's clocks, in New York, go forward in the night after this day.
NOW = datetime(2026, 3, 7, 8)
MARKUP = "<img src=x onerror=alert(1)>"
PORT = {
    "name": "Test port",
    "berths": [{"name": "A", "length_m": 300}, {"name": "B", "length_m": 300}],
    "quays": [{"name": "Q", "length_m": 800, "clearance_m": 20, "cranes": 6, "crane_moves_per_hour": 30}],
}


def at(hours):
    return NOW + timedelta(hours=hours)


def _call(name, arrival_h, berth=None, start_h=None, **more):
    told = {"berth": berth, "start": at(start_h), "end": at(start_h + 10)} if berth else {}
    own = {"call": name, "vessel": name, "arrival": at(arrival_h), "handling_hours": 10, "length_m": 200}
    return PortCall(**own | told | more)


CALLS = (
    _call("Moored", -3, "A", -2, berthed=True),
    _call("Early", 2, "Q", 4, from_m=100, cranes=2, moves=600),
    _call("Night", 12, "A", 18.5),
    _call("Late", 28, "Q", 30, from_m=100, cranes=2, moves=600),
    _call("Loose", 20, vessel=MARKUP),
)


class Tab:
    """A page, and the board behind it."""

    def __init__(self, page, board):
        self.page, self.board = page, board

    def call(self, name):
        return next(call for call in self.board.state.calls if call.call == name)

    def ship(self, name):
        return self.page.locator(f".ship[data-call={name}]")

    def middle(self, name):
        box = self.page.evaluate(
            "name => document.querySelector(`[data-call=${name}] .hull`).getBoundingClientRect()", name
        )
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, end):
        """The button stays down."""
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def pick(self, name):
        self.press("/")
        self.page.keyboard.insert_text(name)
        self.press("Enter")

    def shows(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text)

    def saved(self, what):
        self.shows("#status", f"Saved: {what}")
        expect(self.page.locator("#dialog")).to_be_hidden()

    def change_elsewhere(self, name, **fields):
        calls = tuple(own.changed(**fields) if own.call == name else own for own in self.board.state.calls)
        self.board.commit(State(calls=calls), "Elsewhere")


@pytest.fixture(scope="module")
def served():
    """The application, its address, and a browser's window."""
    if find_chromium() is None:
        pytest.skip("no Chromium on the PATH; on Debian: apt-get install chromium")
    with open_board(Given(PORT)) as board, listener("127.0.0.1", 0) as listening, chromium() as browser:
        app = application(board)
        server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="off", ws="none"))
        thread = threading.Thread(target=server.run, args=[[listening]], daemon=True)
        thread.start()
        size = {"width": 1366, "height": 768}
        with browser.new_context(viewport=size, timezone_id="America/New_York") as window:
            yield app, f"http://127.0.0.1:{listening.getsockname()[1]}/", window.new_page()
        server.should_exit = True
        thread.join()


@pytest.fixture
def open_tab(served):
    """Opens a board. The test fails on an error in the console, an alert, or a request elsewhere."""
    app, address, page = served
    faults = []
    watchers = {
        "pageerror": lambda error: faults.append(error.message),
        "console": lambda message: "Failed to load" in message.text or faults.append(message.text),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "request": lambda request: request.url.startswith(address) or faults.append(request.url),
    }
    with ExitStack() as stack:

        def opened(port=PORT, calls=CALLS):
            board = app.state.board = stack.enter_context(open_board(Given(port, now=NOW, policy="fcfs")))
            if calls is not None:
                board.commit(State(calls=calls), None)
            page.goto(address)
            page.wait_for_selector("#figures")
            return Tab(page, board)

        for event, watcher in watchers.items():
            page.on(event, watcher)
            stack.callback(page.remove_listener, event, watcher)
        yield opened
        page.unroute_all(behavior="ignoreErrors")
        page.goto("about:blank")
    assert faults == []


@pytest.fixture
def tab(open_tab):
    return open_tab()
