import copy
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from berthwise.board.event_store import FILTERS
from berthwise.board.opening import Given, open_board
from berthwise.board.store import Store, StoreError
from scenarios.dcsa import holds_events
from scenarios.definition.call_log import LogOptions
from scenarios.logs.calls.reading import read_log
from terminal.errors import InputError
from tests.berthwise.board.planner import NOW, QUAY, Tab, at, client_of, tab_on
from tests.scenarios.dcsa.carrier import body, due, event, iso, uuid

EVENTS = [*due("A", 10, 20), *due("B", 12, 18, sent=1)]


@pytest.fixture
def quay(tmp_path):
    (path := tmp_path / "quay.toml").write_text(f'{QUAY}[port]\ntimezone = "UTC"\n')
    return path


@pytest.fixture
def tab(quay):
    with tab_on(quay=quay) as tab:
        post(tab, EVENTS)
        yield tab


def post(tab, events):
    answer = tab.client.post("/events", content=body(events)).raise_for_status()
    tab.reload()
    return answer.json()["feedbackElements"]


def got(tab, **query):
    return tab.client.get("/events", params=query).raise_for_status().json()["events"]


def test_a_bad_event_does_not_lose_the_good_ones(tab):
    feedback = post(tab, [7, *due("C", 30, 40), event("D", "EST ARRI", 5, vessel={"lengthOverall": []})])
    errors = [one["propertyPath"] for one in feedback if one["severity"] == "ERROR"]
    assert errors == ["$.events[0]", "$.events[3].vessel.lengthOverall"]
    assert list(tab.shown["details"]) == ["A", "B", "C"]


@pytest.mark.parametrize("content", [b"", b"{", b"3", b'{"events": 3}', b'{"events": [{}]}', b"[" * 100_000])
def test_a_request_without_a_good_event_is_refused_with_feedback(tab, content):
    answer = tab.client.post("/events", content=content)
    assert (answer.status_code, answer.headers["API-Version"]) == (400, "2.0.0")
    assert answer.json()["feedbackElements"][0]["severity"] == "ERROR"


def test_headers(tab):
    parties = {"Request-Sending-Party": "Carrier", "Request-Receiving-Party": "Terminal"}
    headers = tab.client.get("/events", headers=parties | {"API-Version": "2.1.0"}).headers
    assert (headers["Response-Sending-Party"], headers["Response-Receiving-Party"]) == ("Terminal", "Carrier")
    assert tab.client.get("/events", headers={"API-Version": "1.2.0"}).status_code == 400
    refused = tab.client.get("/events", headers={"Origin": "null"})
    assert (refused.status_code, refused.headers["API-Version"]) == (403, "2.0.0")
    assert refused.json()["feedbackElements"][0]["severity"] == "ERROR"


def test_filters_and_pages(tab):
    assert got(tab, vesselName="Ship B") == got(tab, eventTimestampMin=iso(1)) == EVENTS[2:]
    assert got(tab, portCallID=uuid("port", "A").upper()) == got(tab, eventTimestampMax=iso(0)) == EVENTS[:2]
    assert got(tab, vesselName="Ship") == got(tab, vesselName="Ship B", classifierCode="ACT") == []
    first = tab.client.get("/events?limit=3&eventTimestampMin=2026-03-02T01:00:00+01:00")
    last = tab.client.get("/events", params={"limit": 3, "cursor": first.headers["Next-Page-Cursor"]})
    assert first.json()["events"] + last.json()["events"] == EVENTS
    assert "Next-Page-Cursor" not in last.headers
    for query in ("limit=0", "limit=x", "cursor=x", "eventTimestampMin=today", "ship=A"):
        assert tab.client.get(f"/events?{query}").status_code == 400


def test_every_filter_of_the_standard_finds_its_example(tab, shared):
    import yaml

    spec = yaml.safe_load((shared / "data/dcsa" / "port-call-v2.0.0-openapi.yaml").read_text())
    names = {one["name"] for one in spec["paths"]["/events"]["get"]["parameters"] if one["in"] == "query"}
    assert names == {*FILTERS, "eventTimestampMin", "eventTimestampMax", "limit", "cursor"}
    (example,) = json.loads((shared / "data/dcsa" / "post-request.json").read_text())["events"]
    post(tab, [example])
    for name, path in FILTERS.items():
        value = example
        for key in path:
            value = value[key]
        assert example in got(tab, **{name: value})
        assert got(tab, **{name: "other"}) == []


def test_only_the_latest_version_of_an_event_is_served(tab):
    post(tab, [later := event("A", "EST ARRI", 11, sent=2, eventID=EVENTS[0]["eventID"])])
    assert got(tab) == [*EVENTS[1:], later]


def test_only_news_undoes_a_planners_edit(tab):
    tab.edit("update", call="A", fields={"arrival": at(15), "length_m": 210})
    version = tab.place("A", 30, 16)["version"]
    post(tab, EVENTS)
    assert tab.shown["version"] == version
    post(tab, [event("A", "EST ARRI", 9, sent=-1), event("A", sent=2, vessel={"draft": 11})])
    assert [tab.call("A")[name] for name in ("arrival", "length_m", "draft_m")] == [at(15), 210, 11]
    post(tab, [event("A", "EST ARRI", 10, sent=3)])
    assert [tab.call("A")[name] for name in ("arrival", "start", "from_m")] == [at(10), at(16), 30]


def test_a_file_and_requests_share_their_events(tab):
    tab.upload(body([event("A", "EST ARRI", 14, sent=5)]), "events.json").raise_for_status()
    post(tab, [event("A", "EST ARRI", 13, sent=4)])
    assert (tab.call("A")["arrival"], len(got(tab))) == (at(14), 6)


def test_published_requests_are_served_and_the_carrier_may_reply(tab):
    tab.add("Ours", 9, 5, 100)
    requests = []
    for hour in (11, 13, 11, 11):
        tab.place("Ours", 300, hour)
        tab.edit("publish")
        requests = [one for one in got(tab, classifierCode="REQ") if "remark" in one["timestamp"]]
        latest = max(requests, key=lambda one: one["eventUpdatedDateTime"])
        assert latest["timestamp"]["serviceDateTime"] == f"{at(hour)}+00:00"
    assert len(requests) == 2

    tab.place("Ours", 250, 14)
    exported = tab.client.get("/export/plan.json").json()["events"]
    plan = tab.place("Ours", 200, 15)["plan"]
    post(tab, got(tab) + exported)
    assert tab.shown["plan"] == plan

    stamp = {"classifierCode": "PLN", "serviceDateTime": iso(17)}
    post(tab, [{"replyToEventID": latest["eventID"], "eventUpdatedDateTime": iso(9), "timestamp": stamp}])
    assert (tab.call("Ours")["arrival"], tab.call("Ours")["start"]) == (at(9), at(17))


def test_events_that_were_not_saved_can_be_sent_again(tab, monkeypatch):
    def fail(*_):
        raise StoreError("the disk is full")

    late = [event("A", "EST ARRI", 14, sent=5)]
    with monkeypatch.context() as patch:
        patch.setattr(Store, "change", fail)
        assert tab.client.post("/events", content=body(late)).status_code == 507
    post(tab, late)
    assert tab.call("A")["arrival"] == at(14)


TEXTS = st.text(st.characters(), max_size=6) | st.sampled_from(
    ["ACT", "DEPA", "FOT", "\ud800", "x" * 500, "1901-01-01T00:00:00+23:59", "2199-12-31T23:59:59", iso(3)]
)
ANY_JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from([1e-9, 499, 10**6, 10**400])
    | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS | st.just("events"), inner, max_size=3),
    max_leaves=4,
)
WHOLE = [
    *due("A", 1, 9, vessel={"vesselIMONumber": "9321483", "draft": 12, "vesselSizeUnit": "MTR"}),
    event("A", "PLN ARRI", 2, berth="Main", timestamp={"remark": "From metre 20. Cranes: 2."}),
    event("A", "ACT ARRI", 3, berth="Main", replyToEventID=uuid("other"), portCall={"isOmitted": False}),
    event("A", "ACT DEPA", 7),
    event("A", service="MOVES", movesForecasts=[{"restowUnits": {"totalUnits": 40}}]),
]


def places_in(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places_in(value[key])


@st.composite
def spoiled(draw):
    document = {"events": copy.deepcopy(draw(st.lists(st.sampled_from(WHOLE), min_size=1, max_size=6)))}
    for _ in range(draw(st.integers(1, 4))):
        holder, key = draw(st.sampled_from(list(places_in(document))))
        holder[key] = draw(ANY_JSON)
    return document


@settings(max_examples=60)
@given(spoiled() | spoiled() | ANY_JSON)
def test_any_json_gives_a_result_or_a_refusal(tmp_path_factory, document):
    content = json.dumps(document).encode()
    quay = {"format": 1, "quays": [{"name": "Main", "length_m": 600, "cranes": 4}]}
    with open_board(Given(quay, now=NOW, policy="fcfs")) as board, client_of(board) as client:
        assert client.post("/events", content=content).status_code in (200, 400)
        Tab(client).edit("publish")
        assert isinstance(client.get("/events").json()["events"], list)
    if holds_events(content):
        (path := tmp_path_factory.getbasetemp() / "spoiled.json").write_bytes(content)
        with suppress(InputError):
            counts = read_log(path, LogOptions()).counts
            assert 2 * counts["rows"] == sum(counts.values())
