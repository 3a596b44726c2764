import json

import pytest

import berthwise
from scenarios.definition.call_log import LogOptions
from scenarios.logs.calls.reading import read_log
from terminal.errors import InputError
from tests.scenarios.dcsa.carrier import at, body, due, event


def finished(call, came, berthed, sailed, berth="B1"):
    return [
        *due(call, came - 1, sailed + 5),
        event(call, "ACT STRT", came, service="ANCHORAGE"),
        event(call, "ACT ARRI", berthed, berth=berth),
        event(call, "ACT DEPA", sailed),
    ]


def test_each_event_is_a_row_and_the_rows_add_up(tmp_path):
    events = [
        *finished("A", 1, 3, 13),
        *finished("B", 5, 13, 20),
        *finished("Backwards", 30, 33, 31),
        *due("Omitted", 40, 50, terminalCall={"isOmitted": True}),
        event("Bad", "ACT ARRI", 1, vessel={"draft": "deep"}),
    ]
    (path := tmp_path / "events.json").write_bytes(body(events))
    log = read_log(path, LogOptions())
    assert log.counts == {"rows": 18, "calls": 2, "filtered": 2, "merged": 8, "rejected": 6}
    assert log.calls[["call", "arrival", "berthed", "departed", "berth", "length_m"]].to_numpy().tolist() == [
        ["A", at(1), at(3), at(13), "B1", 200],
        ["B", at(5), at(13), at(20), "B1", 200],
    ]
    assert log.rejected_rows["line"].tolist() == [11, 12, 13, 14, 15, 18]
    assert "$.events[17].vessel.draft" in log.rejected_rows["reason"].iloc[-1]
    assert read_log(path, LogOptions(timezone="Asia/Seoul")).calls["arrival"][0] == at(10)


def test_events_without_a_stay_are_refused(tmp_path):
    (path := tmp_path / "events.json").write_bytes(body([event("A", "EST ARRI", 1)]))
    with pytest.raises(InputError, match="none has a time of arrival at a berth and one of departure"):
        read_log(path, LogOptions())


def test_compare_replays_events(tmp_path):
    events = [one for n in range(12) for one in finished(f"C{n}", 20 * n, 20 * n + 1, 20 * n + 11)]
    (path := tmp_path / "events.jsonl").write_text("\n".join(map(json.dumps, events)))
    result = berthwise.compare(path, policies=["fcfs"], replications=1, workers=1)
    assert sorted(result.calls["vessel"]) == sorted(f"Ship C{n}" for n in range(12))
