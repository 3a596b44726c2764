"""Using a board as its page does: in this process, or as the command in its own."""

import re
import sys
from contextlib import contextmanager

import httpx
from starlette.testclient import TestClient

from berthwise.board.opening import Given, open_board
from berthwise.board.routes import application
from tests.berthwise.command import spawn

NOW = "2026-03-02T08:00:00"
QUAY = """format = 1
[[quays]]
name = "Main"
length_m = 600
clearance_m = 10
"""
HEADER = "call,vessel,arrival,handling_hours,length_m\n"
LINE_UP = HEADER + "A,Alder,2026-03-02 07:00,10,200\nB,Birch,2026-03-02 12:00,6,300\n"


def at(hour):
    return f"2026-03-02T{hour:02}:00:00"


class Tab:
    """It sends the version that it last saw."""

    def __init__(self, client):
        self.client = client
        self.reload()

    def reload(self):
        self.shown = self.client.get("/api/board").raise_for_status().json()
        return self.shown

    def send(self, kind, **fields):
        return self._seen(
            self.client.post("/api/edit", json={"version": self.shown["version"], "kind": kind, **fields})
        )

    def edit(self, kind, **fields):
        answer = self.send(kind, **fields)
        assert answer.status_code == 200, answer.text
        return self.shown

    def upload(self, content, name="newer.csv", **options):
        query = {"version": self.shown["version"], "name": name, **options}
        return self._seen(self.client.post("/api/upload", params=query, content=content))

    def add(self, call, hour, hours, length_m):
        self.edit(
            "add", fields={"call": call, "arrival": at(hour), "handling_hours": hours, "length_m": length_m}
        )

    def place(self, call, from_m, hour):
        return self.edit("place", call=call, berth="Main", from_m=from_m, start=at(hour))

    def call(self, call):
        return self.shown["details"][call]

    def _seen(self, answer):
        if answer.status_code == 200:
            self.shown = answer.json()
        return answer


def client_of(board, token=None, **options):
    return TestClient(application(board, token), base_url="http://127.0.0.1:8765", **options)


@contextmanager
def tab_on(**given):
    with open_board(Given(**{"now": NOW, "policy": "fcfs"} | given)) as board, client_of(board) as client:
        yield Tab(client)


def quay_in(folder):
    (path := folder / "quay.toml").write_text(QUAY)
    return path


@contextmanager
def two_ships(folder, **given):
    """A waits, and B is expected. Neither has a place."""
    with tab_on(quay=quay_in(folder), **given) as tab:
        tab.add("A", 7, 10, 200)
        tab.add("B", 12, 6, 300)
        yield tab


@contextmanager
def running(*words, **options):
    """The command on a free port of loopback, and a tab on it. It is killed without warning."""
    words = (sys.executable, "-m", "berthwise", "board", *words, "--port", 0, "--policy", "fcfs")
    with spawn(*words, **options) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())
            assert address, process.stderr.read()
            with httpx.Client(base_url=address[0], trust_env=False, timeout=60) as client:
                yield process, Tab(client)
        finally:
            process.kill()
