import json
from datetime import datetime, timedelta

import pytest
from typer.testing import CliRunner

import berthwise
from berthwise import InputError
from berthwise.cli.app import app

NOW = "2026-03-14 12:00"
LINE_UP = """call,vessel,arrival,berthed,departed,berth,locked
A,Alba,2026-03-14 01:00,2026-03-14 02:00,2026-03-14 18:00,T1,
B,<script>Bora,2026-03-14 13:00,2026-03-14 14:00,2026-03-14 22:00,T1,
C,=Cleo,2026-03-14 12:00,2026-03-14 13:00,2026-03-15 03:00,T2,yes
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "quay.toml").write_text('format = 1\n[[berths]]\nname = "T1"\n[[berths]]\nname = "T2"\n')
    (tmp_path / "ships.csv").write_text(LINE_UP)


def plan(*files, **options):
    return berthwise.plan("quay.toml", *files, **{"now": NOW, "policy": "fcfs"} | options)


def command(*words):
    return CliRunner().invoke(
        app, ["plan", "quay.toml", "ships.csv", "--now", NOW, "--policy", "fcfs", *words]
    )


def test_the_result_has_frames_and_the_commands_json():
    result = plan("ships.csv")
    assert result.calls.set_index("call").loc["B", "start"] == datetime(2026, 3, 14, 18)
    assert (list(result.changes["call"]), len(result.conflicts)) == (["B"], 0)
    assert result.waiting.loc["line_up", "mean_wait_h"] == 1
    assert json.loads(command("--json", "--out", "plan.csv").stdout) == result.summary
    assert "<script>" not in result._repr_html_()


def test_the_terminal_shows_changes_and_waits_and_takes_settings():
    shown = command("--set", "port.changeover_hours=1").stdout
    for part in ("<script>Bora", "Sat 14 19:00", "First come, first served", "1 call changed; no conflict"):
        assert part in shown


def test_a_narrow_terminal_loses_columns_and_says_so():
    table = plan("ships.csv")._sheet(70).tables[0]
    assert "ETA" not in table.header
    assert {"Vessel", "Place", "Start"} <= set(table.header)
    assert "wider terminal" in table.note
    narrower = plan("ships.csv")._sheet(55).tables[0]
    assert [row[narrower.header.index("Wait, h")] for row in narrower.rows] == ["in", "*1.0", "5.0"]


def test_a_plan_can_replace_the_plan_that_it_updates(tmp_path):
    first = plan("ships.csv", out="plan.csv")
    again = plan("plan.csv", out="plan.csv")
    assert again.summary["calls"] == first.summary["calls"]
    assert again.changes.empty
    (tmp_path / "etas.csv").write_text("Vessel,ETA\n<script>Bora,2026-03-14 20:00\n")
    late = plan(["plan.csv", "etas.csv"], out="plan.csv")
    assert (list(late.changes["call"]), list(late.calls.query("locked")["vessel"])) == (["B"], ["=Cleo"])


def test_nothing_but_a_plan_is_replaced_and_no_row_is_lost(tmp_path):
    for name in ("mine.html", "mine.json"):
        (tmp_path / name).write_text("mine")
    plan("ships.csv", out="plan.csv")
    spoilt = (tmp_path / "plan.csv").read_text().replace("2026-03-14 13:00", "2026-03-14 33:00", 1)
    (tmp_path / "plan.csv").write_text(spoilt)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for out in ("ships.csv", "plan.csv", "mine.html", "mine.json", "plan.xlsx"):
        with pytest.raises(InputError, match=out):
            plan("plan.csv" if out == "plan.csv" else "ships.csv", out=out)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_page_is_self_contained_and_keeps_names_as_text(tmp_path):
    for _ in range(2):
        plan("ships.csv", out="plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert page.count('<rect class="ship') == 3
    assert "&lt;script&gt;Bora" in page
    assert "<script" not in page
    assert "//" not in page


def test_our_requests_read_after_the_line_up_change_nothing():
    for _ in range(2):
        first = plan("ships.csv", out="plan.json")
    again = plan("ships.csv", "plan.json")
    assert again.changes.empty
    assert again.calls[["call", "berth", "start"]].equals(first.calls[["call", "berth", "start"]])


def test_a_line_up_that_is_all_past_suggests_a_time():
    assert '--now "2026-03-14' in " ".join(plan("ships.csv", now="2027-01-01").warnings)
    with pytest.raises(InputError, match="--now"):
        plan("ships.csv", now="Monday")


def test_the_public_line_ups_plan(shared):
    folder, quay = shared / "data/line-ups", shared / "scenarios/sinseondae.toml"
    busan = berthwise.plan(quay, folder / "busan-2025-10-27.xlsx", now="2025-10-27 18:29", policy="fcfs")
    assert busan.calls["state"].value_counts().to_dict() == {"expected": 34, "alongside": 5}
    assert busan.conflicts.empty
    berths, earlier = {"berths": [{"name": f"T{number}"} for number in (1, 2, 3)]}, []
    for day in sorted((folder / "hpnt").iterdir()):
        result = berthwise.plan(berths, *earlier, day, now=f"{day.stem} 15:00", policy="fcfs", out="day.csv")
        assert result.calls["start"].notna().all()
        earlier = ["day.csv"]


def test_requests_alone_plan_as_they_were_also_with_an_approach_and_when_clocks_go_forward(tmp_path):
    (tmp_path / "due.csv").write_text(
        "call,arrival,handling_hours\nA,2026-03-28 10:00,15\nB,2026-03-29 01:30,4"
    )
    options = {"now": "2026-03-28 12:00", "timezone": "Europe/Madrid", "set": {"port.approach_hours": 1}}
    first, again = plan("due.csv", out="plan.json", **options), plan("plan.json", **options)
    assert again.calls[["berth", "start", "end"]].equals(first.calls[["berth", "start", "end"]])
    assert "The clocks change" in first.warnings[0]


def test_the_tide_keeps_to_the_clock_when_that_goes_forward_and_its_end_is_told(tmp_path):
    hours = [datetime(2026, 3, 28) + timedelta(hours=hour) for hour in range(3 * 24)]
    levels = "".join(f"{time:%Y-%m-%dT%H:%M}Z,{2 * (10 <= time.hour <= 14)}\n" for time in hours)
    (tmp_path / "tide.csv").write_text(f"time,height_m\n{levels}")
    rows = "".join(f"{day},2026-{day} 05:00,1,12\n" for day in ("03-28", "03-30", "04-05"))
    (tmp_path / "due.csv").write_text(f"call,arrival,handling_hours,draft_m\n{rows}")
    changes = {"port.channel_depth_m": 10, "tide.file": "tide.csv"}
    result = plan("due.csv", now="2026-03-28 04:00", timezone="Europe/Madrid", set=changes)
    # There is water from 10:00 UTC.
    assert list(result.calls["start"].dt.round("h").dt.hour[:2]) == [11, 12]
    assert any("ends too soon for 1 call ('04-05')" in warning for warning in result.warnings)


def test_an_offset_on_now_names_the_clock_of_a_port_that_has_none(tmp_path):
    (tmp_path / "due.csv").write_text("call,arrival,handling_hours\nA,2026-03-14T05:00Z,4")
    assert plan("due.csv", now="2026-03-14T12:00+09:00").calls["start"][0] == datetime(2026, 3, 14, 14)
