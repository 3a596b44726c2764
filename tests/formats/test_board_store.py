"""A board's store of format 1 must open whole in every release. `format-1/board.sql` is never rewritten."""

import sqlite3
from contextlib import closing
from pathlib import Path

from tests.berthwise.board.planner import at, tab_on


def test_a_store_keeps_its_port_calls_draft_edits_and_published_plans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with closing(sqlite3.connect("port.board")) as database:
        database.executescript((Path(__file__).with_name("format-1") / "board.sql").read_text("utf-8"))
    with tab_on(store=tmp_path / "port.board", policy=None) as tab:
        port, calls = tab.shown["port"], tab.shown["plan"]["calls"]
        assert (port["policy"], port["changeover_hours"], port["places"][0]["length_m"]) == ("fcfs", 1, 600)
        assert [at(6), 0.0] in tab.shown["tide"]
        assert [at(0), 3.0] in tab.shown["tide"]
        assert [(call["vessel"], call["state"], call["from_m"], call["start"]) for call in calls] == [
            ("Alder", "alongside", 0, at(8)),
            ("Birch", "expected", 250, at(13)),
        ]
        assert [closure["reason"] for closure in tab.shown["closures"]] == ["Fenders"]
        assert [call["call"] for call in tab.shown["draft"]["calls"]] == ["A", "B"]
        assert [plan["note"] for plan in tab.shown["history"]] == ["Morning"]
        assert "Birch" in tab.client.get("/export/plan.csv?number=1").text
        assert tab.edit("redo")["details"]["B"]["locked"]
        tab.edit("undo")
        assert tab.edit("undo")["closures"] == []
