import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from berthwise.board import actions
from tests.berthwise.board.planner import HEADER, LINE_UP, NOW, Tab, at, tab_on, two_ships


@pytest.fixture
def tab(tmp_path):
    with two_ships(tmp_path) as opened:
        yield opened


@pytest.mark.parametrize("now", [NOW, "2031-12-31T23:59"])
def test_the_demonstration_has_all_that_a_planner_meets(now):
    with tab_on(now=now) as tab:
        plan = tab.shown["plan"]
    calls = plan["calls"]
    assert sum(call["state"] == "alongside" for call in calls) == 3
    assert sum(call["locked"] for call in calls) == 1
    assert sum(call["berth"] is None for call in calls) == 3
    (late,) = (call["call"] for call in calls if call["start"] and call["arrival"] > call["start"])
    assert [conflict["call"] for conflict in plan["conflicts"]] == [late]
    assert tab.shown["closures"]
    assert tab.shown["tide"][0][0] < calls[0]["start"]


def test_a_drag_is_judged_on_the_latest_version_and_a_conflict_may_be_overruled(tab):
    drag = {"call": "B", "berth": "Main", "from_m": 100, "start": at(12)}
    assert tab.client.post("/api/judge", json=drag).json()["allowed"]
    version = tab.place("A", 0, 9)["version"]
    assert tab.client.post("/api/judge", json=drag).json()["others"] == ["A"]
    assert tab.client.get("/api/version").json() == {"version": version, "now": NOW}
    assert {conflict["call"] for conflict in tab.edit("place", **drag)["plan"]["conflicts"]} == {"A", "B"}


def test_a_ship_berths_stays_longer_and_sails(tab):
    tab.place("A", 0, 9)
    tab.edit("berthed", call="A", time=at(7))
    assert (tab.call("A")["start"], tab.call("A")["end"]) == (at(7), at(17))
    tab.edit("update", call="A", fields={"handling_hours": 12})
    assert tab.call("A")["end"] == at(19)
    assert [call["call"] for call in tab.edit("sailed", call="A")["plan"]["calls"]] == ["B"]
    assert tab.call("A")["end"] == NOW
    assert tab.edit("restore", call="A")["plan"]["calls"][0]["state"] == "alongside"
    assert tab.call("A")["end"] == at(19)
    tab.place("A", 0, 5)
    assert (tab.call("A")["arrival"], tab.call("A")["start"]) == (at(5), at(5))


def test_the_low_waters_of_a_ship_end_where_the_rules_let_it_berth():
    with tab_on() as tab:
        calls = [call for call in tab.shown["plan"]["calls"] if call["state"] == "expected"]
        shallow, *_, deep = sorted(calls, key=lambda call: call["draft_m"])

        def lacks_water(time, minutes):
            start = (datetime.fromisoformat(time) + timedelta(minutes=minutes)).isoformat()
            drag = {"call": deep["call"], "berth": deep["berth"], "from_m": 600, "start": start}
            return "tide" in str(tab.client.post("/api/judge", json=drag).json()["reasons"])

        assert tab.client.get("/api/low-waters", params={"call": shallow["call"]}).json() == []
        spans = tab.client.get("/api/low-waters", params={"call": deep["call"]}).json()
        since, until = next(span for span in spans if span[0] > deep["start"])
        edges = (since, 0), (since, 1), (until, -1), (until, 0)
        assert [lacks_water(*edge) for edge in edges] == [False, True, True, False]


def test_every_edit_is_undone_and_redone(tab):
    def state():
        return list(tab.shown["details"].items()), tab.shown["closures"]

    states = [state()]
    for kind, fields in [
        ("place", {"call": "A", "berth": "Main", "from_m": 0, "start": at(9)}),
        ("lock", {"call": "A", "locked": True}),
        ("unplace", {"call": "A"}),
        ("update", {"call": "B", "fields": {"arrival": at(15)}}),
        ("add", {"fields": {"vessel": "Cedar", "arrival": at(20), "handling_hours": 3, "length_m": 90}}),
        ("cancel", {"call": "B"}),
        ("restore", {"call": "B"}),
        ("close", {"closure": {"berth": "Main", "start": at(9), "end": at(11), "from_m": 500}}),
        ("reopen", {"index": 0}),
    ]:
        tab.edit(kind, **fields)
        assert state() != states[-1]
        states.append(state())
    for kind, expected in [
        *(("undo", own) for own in states[-2::-1]),
        *(("redo", own) for own in states[1:]),
    ]:
        tab.edit(kind)
        assert state() == expected
    assert tab.edit("undo")["redo"] == "Reopen Main"
    assert tab.place("A", 0, 9)["redo"] is None


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        ("lock", {"call": "B"}, "no place"),
        ("berthed", {"call": "B"}, "no place"),
        ("berthed", {"call": "A", "time": at(9)}, "future"),
        ("sailed", {"call": "A"}, "not berthed"),
        ("restore", {"call": "A"}, "neither sailed"),
        ("cancel", {"call": "Z"}, "no call 'Z'"),
        ("place", {"call": "A", "berth": "East", "start": at(9)}, "no quay"),
        ("update", {"call": "A", "fields": {"call": "B"}}, "cannot be set"),
        ("update", {"call": "A", "fields": {"length_m": -1}}, "length_m"),
        ("update", {"call": "A", "fields": {"end": at(8)}}, "before it berths"),
        ("add", {"fields": {"call": "A", "arrival": at(9), "handling_hours": 1}}, "already"),
        ("close", {"closure": {"berth": "Main", "start": at(9), "end": at(8)}}, "must end after"),
        ("close", {"closure": {"berth": "Main", "start": at(8), "end": at(9), "from_m": 700}}, "600 m"),
        ("reopen", {"index": -1}, "no closure"),
        ("replan", {"policy": "mine:Policy"}, "must be one of"),
        ("accept", {}, "no draft"),
        ("redo", {}, "nothing to redo"),
        ("dance", {}, "kind"),
    ],
)
def test_a_bad_edit_is_explained_and_changes_nothing(tab, kind, fields, cause):
    before = tab.place("A", 0, 9)
    answer = tab.send(kind, **fields)
    assert answer.status_code == 400
    assert cause in answer.json()["error"]
    assert tab.reload() == before


def test_a_stale_tab_is_refused(tab):
    stale = Tab(tab.client)
    latest = tab.place("A", 0, 9)
    for answer in (
        stale.send("cancel", call="A"),
        stale.send("undo"),
        stale.send("replan"),
        stale.upload(LINE_UP),
    ):
        assert answer.status_code == 409
    assert stale.reload() == latest


def test_a_draft_changes_nothing_until_it_is_accepted(tab):
    assert all(call["berth"] for call in tab.edit("replan")["draft"]["calls"])
    assert tab.call("A")["berth"] is None
    assert tab.edit("discard")["draft"] is None
    tab.edit("replan")
    assert tab.edit("update", call="B", fields={"vessel": "Birch"})["draft"] is None
    draft = tab.edit("replan")["draft"]
    accepted = tab.edit("accept")["plan"]
    assert [call["start"] for call in accepted["calls"]] == [call["start"] for call in draft["calls"]]
    tab.edit("undo")
    assert tab.call("A")["berth"] is None


def test_published_plans_stay_as_they_were(tab):
    tab.place("A", 0, 9)
    tab.place("B", 300, 12)
    assert not tab.edit("publish", note="Morning")["unpublished"]
    assert tab.place("A", 0, 10)["unpublished"]
    history = tab.edit("publish")["history"]
    assert [(own["number"], own["changes"], own["note"]) for own in history] == [
        (1, 0, "Morning"),
        (2, 1, ""),
    ]
    assert tab.client.get("/api/history/1").json()["calls"][0]["start"] == at(9)
    for ending in ("csv", "html", "json"):
        first, working = (tab.client.get(f"/export/plan.{ending}{query}").text for query in ("?number=1", ""))
        assert "09:00" in first
        assert "10:00" in working
        assert "10:00" not in first
    for path in ("/api/history/3", "/export/plan.csv?number=3", "/export/plan.exe", "/web/__init__.py"):
        assert tab.client.get(path).status_code == 404


def test_an_upload_updates_calls_and_a_bad_one_is_named(tab):
    newer = HEADER + "B,Birch,03/02/2026 15:00,6,300\n"
    assert tab.upload(newer, date_order="month-first").status_code == 200
    assert (tab.call("B")["arrival"], tab.shown["undo"]) == (at(15), "Read newer.csv")
    for content in (b"", b"\x00\xff" * 50, b"PK\x03\x04", b"{", b"just,words\n1,2\n"):
        answer = tab.upload(content, name="../exports/Monday.csv")
        assert answer.status_code == 400
        assert answer.json()["error"].startswith("Monday.csv")
    assert tab.upload(newer, date_order="sideways").status_code == 400


@pytest.mark.parametrize("slow", ["replan", "upload"])
def test_slow_work_blocks_nothing_and_overwrites_nothing(tab, monkeypatch, slow):
    from berthwise.live import planning

    begun, go_on = threading.Event(), threading.Event()
    module, name = (planning, "make_plan") if slow == "replan" else (actions, "updated")
    work = getattr(module, name)

    def held_up(*arguments):
        begun.set()
        assert go_on.wait(30)
        return work(*arguments)

    monkeypatch.setattr(module, name, held_up)
    other = Tab(tab.client)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(other.send, "replan") if slow == "replan" else pool.submit(other.upload, LINE_UP)
        assert begun.wait(30)
        latest = tab.place("A", 50, 11)
        go_on.set()
        assert answer.result().status_code == 409
    assert tab.reload() == latest


TIMES = st.sampled_from([at(7), at(9), at(20), "1900-01-01T00:00", "3000-12-31T23:59:59", NOW + "Z", "soon"])
NUMBERS = st.sampled_from([0, 1, 3, 250, -5, 1e-9, 8784, 10_000, 1e7, 1e300, 10**30])
ODD = st.none() | st.booleans() | NUMBERS | TIMES | st.text(max_size=3) | st.just([{}])
CALL = {"call": st.sampled_from(["D101", "D111", "D118", "D128", "added-1"])}
QUAY = st.just("Container Quay")
FIELDS = st.dictionaries(st.sampled_from(["arrival", "end", "latest_departure"]), TIMES) | st.dictionaries(
    st.sampled_from(["length_m", "draft_m", "handling_hours", "moves", "cranes", "most_cranes", "locked"]),
    NUMBERS | ODD,
    max_size=2,
)
KINDS = {
    "place": CALL | {"berth": QUAY, "from_m": NUMBERS, "start": TIMES, "cranes": st.none() | NUMBERS},
    "update": CALL | {"fields": FIELDS},
    "add": {"fields": FIELDS.map(lambda own: {"vessel": "<b>", "arrival": NOW, "handling_hours": 5} | own)},
    "close": {
        "closure": st.fixed_dictionaries({"berth": QUAY, "start": TIMES, "end": TIMES, "to_m": NUMBERS})
    },
    "reopen": {"index": ODD},
    **dict.fromkeys(("berthed", "sailed"), CALL | {"time": st.none() | TIMES}),
    **dict.fromkeys(("lock", "unplace", "cancel", "restore"), CALL),
    **{kind: {} for kind in ("undo", "redo", "publish")},
}
EDITS = st.one_of(st.fixed_dictionaries({"kind": st.just(kind), **own}) for kind, own in KINDS.items())


@settings(max_examples=6, deadline=None, derandomize=True, database=None)
@given(st.lists(EDITS, min_size=8, max_size=8))
def test_no_edit_breaks_the_board(edits):
    with tab_on() as tab:
        for edit in edits:
            assert tab.send(**edit).status_code in (200, 400)
        assert tab.shown == tab.reload()
