import signal
import socket
import sqlite3
import sys
from contextlib import closing

import pytest

from berthwise.board.differences import Difference
from berthwise.live.state import State
from scenarios.line_ups.port_calls import PortCall
from terminal.errors import InputError
from tests.berthwise.board.planner import LINE_UP, NOW, QUAY, at, quay_in, running, tab_on, two_ships
from tests.berthwise.command import call
from tests.scenarios.dcsa.carrier import body, due, event


@pytest.fixture
def store(tmp_path):
    with two_ships(tmp_path, store=tmp_path / "port.board") as tab:
        tab.place("A", 0, 9)
    return tmp_path / "port.board"


def test_acknowledged_edits_and_events_survive_a_kill(tmp_path, capsys):
    store = tmp_path / "quay.board"
    with running(quay_in(tmp_path), "--now", NOW, cwd=tmp_path) as (process, tab):
        assert str(store) in process.stdout.readline()
        status, _, err = call(capsys, "board", "--store", store, "--port", 0)
        assert status == 2
        assert "another board" in err
        tab.client.post("/events", content=body([event("E", "EST ARRI", 14, sent=5)])).raise_for_status()
        eta = tab.reload()["details"]["E"]["arrival"]
        tab.add("A", 7, 10, 200)
        acknowledged = tab.place("A", 40, 9)
    with tab_on(store=store) as tab:
        assert tab.shown == acknowledged
        tab.edit("undo")
        assert tab.call("A")["berth"] is None
        tab.client.post("/events", content=body(due("E", 10, 20)))  # older than the one before the kill
        assert tab.reload()["details"]["E"]["arrival"] == eta
        assert len(tab.client.get("/events").json()["events"]) == 3


@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C as a signal")
def test_the_demonstration_stops_quietly_and_leaves_no_file(tmp_path):
    with running(cwd=tmp_path) as (process, tab):
        tab.edit("publish")
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (0, "")
    assert list(tmp_path.iterdir()) == []


def test_a_busy_port_is_named(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        status, _, err = call(capsys, "board", quay_in(tmp_path), "--store", tmp_path / "s", "--port", port)
    assert status == 2
    assert f"port {port} is in use" in err
    assert not (tmp_path / "s").exists()


def test_the_store_alone_holds_the_quay_its_tide_the_draft_and_the_history(tmp_path):
    quay, tide, store = tmp_path / "quay.toml", tmp_path / "tide.csv", tmp_path / "port.board"
    quay.write_text(
        QUAY + '[port]\nchannel_depth_m = 12\n[tide]\nfile = "tide.csv"\nunit = "m"\ntimezone = "UTC"\n'
    )
    rows = (f"2026-03-0{1 + hour // 24} {hour % 24:02}:00,{abs(hour % 12 - 6) / 2}\n" for hour in range(200))
    tide.write_text("time,height\n" + "".join(rows))
    with tab_on(quay=quay, store=store, changes={"port.changeover_hours": 2}) as tab:
        tab.add("A", 7, 10, 200)
        tab.edit("publish")
        before = tab.edit("replan")
    with tab_on(quay=quay, store=store, changes={"port.changeover_hours": 2}) as tab:
        assert tab.shown == before
    quay.unlink()
    tide.unlink()
    with tab_on(store=store, policy=None) as tab:
        assert tab.shown == before
        assert before["tide"]
        assert tab.edit("accept")["details"]["A"]["berth"] == "Main"


def test_a_tab_left_open_on_another_board_or_an_older_quay_is_stale(tmp_path, store):
    with tab_on(store=store) as tab:
        version = tab.edit("replan")["version"]
    with tab_on(store=store, changes={"port.changeover_hours": 2}) as tab:
        assert (tab.shown["version"], tab.shown["draft"]) == (version + 1, None)
    with two_ships(tmp_path) as tab:
        tab.place("A", 0, 9)
        tab.place("A", 0, 10)
        assert tab.send("undo", version=version).status_code == 409


def test_a_line_up_is_read_again_only_if_it_has_changed(tmp_path):
    (line_up := tmp_path / "line-up.csv").write_text(LINE_UP)
    given = {"quay": quay_in(tmp_path), "line_ups": [line_up], "store": tmp_path / "port.board"}
    with tab_on(**given) as tab:
        edited = tab.edit("update", call="B", fields={"arrival": at(15)})
    with tab_on(**given) as tab:
        assert tab.shown == edited
    line_up.write_text(LINE_UP.replace("12:00", "18:00"))
    with tab_on(**given) as tab:
        assert (tab.call("B")["arrival"], tab.shown["undo"]) == (at(18), "Read line-up.csv")


def test_a_forgotten_now_can_be_given_afterwards(tmp_path):
    (line_up := tmp_path / "line-up.csv").write_text(
        f"call,arrival,berthed,departed,berth,from_m,length_m\nA,{at(9)},{at(10)},{at(20)},Main,0,200\n"
    )
    given = {"quay": quay_in(tmp_path), "line_ups": [line_up], "store": tmp_path / "port.board"}
    with tab_on(**given, now="2026-06-01") as tab:
        assert tab.shown["details"] == {}  # it sailed long ago
        assert any("--now" in note for note in tab.shown["notes"])
    with tab_on(**given) as tab:
        assert [call["state"] for call in tab.shown["plan"]["calls"]] == ["expected"]


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text(LINE_UP), "not a board's store"),
        (lambda path: run_sql(path, "PRAGMA application_id = 0; PRAGMA journal_mode = WAL"), "not a board's"),
        (lambda path: run_sql(path, "PRAGMA user_version = 2"), "format 2"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: run_sql(path, "UPDATE calls SET json = '{}'"), "damaged"),
        (lambda path: run_sql(path, "DROP TABLE edits"), "damaged"),
        (lambda path: run_sql(path, "DELETE FROM facts"), "damaged"),
    ],
)
def test_a_foreign_newer_or_damaged_file_is_refused_untouched(store, spoil, cause):
    spoil(store)
    before = {path: path.read_bytes() for path in store.parent.iterdir()}
    with pytest.raises(InputError, match=cause), tab_on(quay=store.with_name("quay.toml"), store=store):
        pass
    assert {path: path.read_bytes() for path in store.parent.iterdir()} == before


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"quay": "six-berths"}, "store of 'quay'"),
        ({"policy": "best"}, "unknown policy"),
        ({"now": "noonish"}, "--now"),
        ({"changes": {"port.changeover_hours": -1}}, "changeover_hours"),
    ],
)
def test_bad_input_changes_no_store(store, given, cause):
    before = store.read_bytes()
    with pytest.raises(InputError, match=cause), tab_on(store=store, **given):
        pass
    assert store.read_bytes() == before


def test_bad_input_starts_no_store(tmp_path):
    for given in ({}, {"quay": "six-berths", "line_ups": [tmp_path / "missing.csv"]}):
        with (
            pytest.raises(InputError, match=r"[Nn]o such"),
            tab_on(store=tmp_path / "port.board", **given),
        ):
            pass
    assert list(tmp_path.iterdir()) == []


def test_an_edit_that_cannot_be_saved_is_not_acknowledged(store):
    with tab_on(store=store) as tab:
        before, database = tab.shown, tab.client.app.state.board.store.database
        database.execute("PRAGMA query_only = ON")
        assert tab.send("cancel", call="B").status_code == 507
        assert tab.reload() == before
        database.execute("PRAGMA query_only = OFF")
        assert tab.edit("cancel", call="B")["version"] == before["version"] + 1


def test_a_difference_holds_only_what_changed_and_restores_the_order():
    a, b, c = (PortCall(call=name, arrival=NOW, handling_hours=1) for name in "ABC")
    old, locked = State(calls=(a, b, c)), b.changed(locked=True)
    assert Difference.between(old, State(calls=(a, locked, c))) == Difference(calls={"B": locked})
    for new in (State(calls=(c, a)), State(calls=(b, c)), State()):
        assert Difference.between(old, new).applied_to(old) == new
        assert Difference.between(new, old).applied_to(new) == old
