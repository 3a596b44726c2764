import json
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.dcsa import holds_events, read_events
from scenarios.definition.call_log import LogOptions
from scenarios.files.remarks import Remarks
from scenarios.library.lookup import open_source
from scenarios.line_ups.from_events import Heard, updated_by_events
from scenarios.line_ups.port_calls import PortCall
from scenarios.line_ups.reading import read_line_ups
from terminal.errors import InputError
from tests.scenarios.dcsa.carrier import at, body, due, event, iso, uuid


def port(timezone="UTC"):
    tables = {"format": 1, "berths": [{"name": "B1"}, {"name": "B2"}], "port": {"timezone": timezone}}
    return open_source(tables).scenario({}, needs_traffic=False)


PORT, NOW = port(), at(8)
NO_IDS = {"portCall": None, "terminalCall": None}


def line_up(*batches, known=(), scenario=PORT, remarks=None):
    heard, remarks = Heard(), remarks or Remarks()
    for batch in batches:
        events = read_events(body(batch), remarks)
        known = updated_by_events(events, scenario, NOW, known, remarks, heard)
    return {call.call: call for call in known}


def only(*events, **options):
    (call,) = line_up(list(events), **options).values()
    return call


@pytest.mark.parametrize(
    "written",
    [
        body,
        lambda events: json.dumps({"events": events, "feedbackElements": []}, indent=1).encode("utf-16"),
        lambda events: json.dumps(events).encode("utf-8-sig"),
        lambda events: "\r\n".join(map(json.dumps, events)).encode(),
        lambda events: b"\n".join(body([one]) for one in events),
        lambda events: json.dumps(events[0]).encode(),
    ],
)
def test_every_wrapping_is_read(written):
    data = written(due("A", 10, 20))
    assert holds_events(data)
    assert read_events(data, Remarks())[0].time.isoformat() == "2026-03-02T10:00:00+00:00"


def test_other_json_is_left_to_the_reader_of_tables():
    assert not holds_events(b'{"events": [{"vessel": "A", "eventID": 1, "portCall": {"id": 3}}]}')
    assert not holds_events(b'vessel,"classifierCode":\n')


def test_est_is_the_eta_and_the_latest_of_req_and_pln_is_what_was_told():
    call = only(
        event("A", "EST ARRI", 15, sent=-9),
        *due("A", 10, 20),
        event("A", "REQ ARRI", 13, sent=1, berth="B1"),
        event("A", "PLN ARRI", 12, sent=2, berth="Berth B2"),
        event("A", "EST ARRI", 3, sent=5, service="PILOT_BOARDING_PLACE"),
    )
    assert (call.arrival, call.handling_hours, call.start, call.berth) == (at(10), 10, at(12), "B2")
    assert not call.berthed


def test_a_later_eta_alone_keeps_the_stay():
    call = only(*due("A", 10, 20), event("A", "EST ARRI", 18, sent=6))
    assert (call.arrival, call.handling_hours) == (at(18), 10)


def test_act_is_what_happened_whatever_is_estimated_later():
    events = [
        *due("A", 1, 11),
        event("A", "ACT STRT", 0.5, service="ANCHORAGE"),
        event("A", "ACT ARRI", 3, sent=3, berth="B2"),
        event("A", "PLN ARRI", 9, sent=4, berth="B1"),
    ]
    call = only(*events)
    assert (call.berthed, call.arrival, call.start, call.end, call.berth) == (
        True,
        at(0.5),
        at(3),
        at(11),
        "B2",
    )
    assert only(*events, event("A", "ACT DEPA", 7, sent=7)).sailed
    assert not only(*events, event("A", "ACT DEPA", 12, sent=12)).sailed


@pytest.mark.parametrize(
    ("part", "flag"),
    [
        ("portCall", "isOmitted"),
        ("terminalCall", "isOmitted"),
        ("portCallService", "isCanceled"),
        ("portCallService", "isDeclined"),
    ],
)
def test_a_call_ends_by_a_flag_until_that_is_taken_back(part, flag):
    events = [
        *due("A", 10, 20),
        event("A", sent=1, **{part: {flag: True}}),
        event("A", "EST ARRI", 11, sent=2),
    ]
    assert only(*events).cancelled
    assert not only(*events, event("A", sent=3, **{part: {flag: False}})).cancelled


def test_only_the_standing_berth_service_ends_a_call():
    pilot = event("A", sent=1, service="PILOTAGE", portCallService={"isCanceled": True})
    bare = {"portCallService": {"portCallServiceID": uuid("A", "PILOTAGE", "ARRI"), "isDeclined": True}}
    assert not only(*due("A", 10, 20), pilot, bare).cancelled
    cancel = event("A", sent=1, portCallService={"isCanceled": True})
    anew = event("A", "EST ARRI", 12, sent=2, portCallService={"portCallServiceID": uuid("another")})
    assert not only(*due("A", 10, 20), cancel, anew).cancelled


def test_feet_and_zones():
    ship = {"lengthOverall": 1000, "vesselSizeUnit": "FOT", "draft": 40, "aftDraft": 40.5, "draftUnit": "FOT"}
    eta = event("A", "EST ARRI", 0, vessel=ship, timestamp={"serviceDateTime": "2026-03-01T22:00:00-05:00"})
    call = only(eta, scenario=port("Asia/Seoul"))
    assert (call.length_m, call.draft_m, call.arrival) == (304.8, 12.3444, at(12))


def forecast(carrier, moves):
    return {"carrierCode": carrier, "loadUnits": {"totalUnits": {"totalUnits": moves}}}


@pytest.mark.parametrize(
    ("messages", "moves"),
    [
        ([[{"restowUnits": {"totalUnits": 30, "size20Units": 10, "size40Units": 20}}]], 30),
        (
            [
                [
                    {
                        "dischargeUnits": {
                            "totalUnits": {"totalUnits": 90},
                            "ladenUnits": {"totalUnits": 60},
                            "emptyUnits": {"size40Units": 30},
                        }
                    }
                ]
            ],
            90,
        ),
        ([[{"loadUnits": {"totalUnits": {"totalUnits": 90}, "pluggedReeferUnits": {"totalUnits": 5}}}]], 90),
        ([[forecast("MAEU", 100), forecast(None, 50)]], 150),
        ([[forecast("MAEU", 100)], [forecast("ONEY", 20)], [forecast("MAEU", 70)]], 90),
        ([[forecast("MAEU", 100), forecast(None, 50)], [forecast("MAEU", 70)]], 120),
        ([[forecast("MAEU", 100)], [forecast(None, 130)]], 130),
        ([[forecast(None, 130)], [forecast("MAEU", 100)]], 130),
    ],
)
def test_a_total_is_never_added_to_its_parts(messages, moves):
    events = [event("A", sent=sent, service="MOVES", movesForecasts=one) for sent, one in enumerate(messages)]
    assert only(event("A", "EST ARRI", 10), *events).moves == moves


def test_facts_are_gathered_from_events_that_name_the_call_in_different_ways():
    eta = event("A", "EST ARRI", 10, vessel=None)
    call = only(
        {
            "replyToEventID": eta["eventID"],
            "timestamp": {"classifierCode": "REQ", "serviceDateTime": iso(12)},
        },
        {"portCall": {"portCallID": uuid("port", "A").upper()}, "vessel": {"vesselName": "Alder"}},
        {"terminalCall": {"terminalCallReference": "A"}, "vessel": {"draft": 9}},
        {
            "portCallService": {"portCallServiceID": uuid("A", "BERTH", "ARRI")},
            "vessel": {"lengthOverall": 99},
        },
        eta,
    )
    assert (call.call, call.vessel, call.draft_m, call.length_m, call.start) == ("A", "Alder", 9, 99, at(12))


def test_two_terminal_calls_of_one_port_call_are_two_calls_and_end_with_it():
    visit = {"portCallID": uuid("visit")}
    events = [*due("A", 10, 20, portCall=visit), *due("B", 22, 30, portCall=visit)]
    assert [call.arrival for call in line_up(events).values()] == [at(10), at(22)]
    ended = line_up(events, [event("B", sent=1, portCall=visit | {"isOmitted": True})])
    assert [call.cancelled for call in ended.values()] == [True, True]


def test_a_later_version_of_an_event_replaces_it():
    wrong = event("A", "ACT ARRI", 3, berth="B1")
    assert not only(wrong, event("A", "EST ARRI", 13, sent=1, eventID=wrong["eventID"])).berthed


def test_events_update_a_tables_call_and_leave_what_they_do_not_know():
    known = [
        PortCall(call="7", vessel="SHIP A", arrival=at(9), handling_hours=7, berth="B1", start=at(9)),
        PortCall(call="8", vessel="SHIP A", arrival=at(9 + 168), handling_hours=7),
    ]
    calls = line_up([event("A", "EST ARRI", 14)], known=known)
    assert list(calls) == ["7", "8"]
    assert (calls["7"].arrival, calls["7"].handling_hours, calls["7"].start) == (at(14), 7, at(9))


def test_a_bad_event_is_named_and_the_rest_are_read():
    remarks = Remarks()
    bad = event("B", "EST ARRI", 1, timestamp={"serviceDateTime": "soon"})
    assert only(*due("A", 10, 20), bad, remarks=remarks).call == "A"
    assert "$.events[2].timestamp.serviceDateTime" in remarks.warnings[0]
    with pytest.raises(InputError, match="no event can be used"):
        only(bad)


def test_older_events_in_a_later_file_change_nothing(tmp_path):
    (new := tmp_path / "new.json").write_bytes(body([event("A", "EST ARRI", 14, sent=5, vessel=None)]))
    (old := tmp_path / "old.json").write_bytes(body(due("A", 10, 20)))
    one, other = (read_line_ups(paths, LogOptions(), PORT, NOW) for paths in ([new, old], [old, new]))
    assert one == other
    assert (one[0].vessel, one[0].arrival, one[0].handling_hours) == ("Ship A", at(14), 10)


NAMINGS = [
    {},
    {},
    {"portCall": None},
    {"terminalCall": None},
    {"terminalCall": {"terminalCallID": None}, "portCall": None},
    {"terminalCall": {"terminalCallReference": None}},
    {"portCall": {"portCallID": uuid("shared")}},
    NO_IDS,
    NO_IDS | {"portCallService": {"portCallServiceTypeCode": None}},
]
EXTRAS = [
    {},
    {},
    {"vessel": None},
    {"vessel": {"lengthOverall": 300, "vesselName": "Other"}},
    {"eventUpdatedDateTime": None},
    {"eventID": uuid("reused")},
    {"service": "ANCHORAGE"},
    {"movesForecasts": [forecast("MAEU", 100)]},
    {"movesForecasts": [forecast(None, 300)]},
    *({"portCall": {"isOmitted": flag}} for flag in (True, False)),
    *({"portCallService": {"isCanceled": flag}} for flag in (True, False)),
]
EVENTS = st.builds(
    lambda naming, extra, **given: event(**given, **naming | extra),
    st.sampled_from(NAMINGS),
    st.sampled_from(EXTRAS),
    call=st.sampled_from("AB"),
    kind=st.sampled_from(
        [f"{one} {moment}" for one in ("EST", "REQ", "PLN", "ACT") for moment in ("ARRI", "DEPA")]
    ),
    hours=st.sampled_from([None, 2, 6, 12, 20]),
    sent=st.integers(0, 3),
    berth=st.sampled_from([None, "B1", "B2"]),
)


@settings(max_examples=100)
@given(st.lists(EVENTS, min_size=2, max_size=10), st.randoms(use_true_random=True))
def test_order_repeats_and_batches_do_not_matter(events, random):
    mixed = events + random.choices(events, k=3)
    random.shuffle(mixed)
    cuts = sorted({0, len(mixed), *random.choices(range(len(mixed)), k=8)})
    assert line_up(*(mixed[start:end] for start, end in pairwise(cuts))) == line_up(events)
