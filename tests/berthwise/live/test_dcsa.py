import json
import re
from uuid import UUID

import jsonschema
import pytest
import yaml

import berthwise
from tests.scenarios.dcsa.carrier import at, body, due, event, iso, uuid

QUAY = {
    "format": 1,
    "port": {"timezone": "Asia/Kolkata", "approach_hours": 1},
    "berths": [{"name": "B1", "length_m": 150, "speed": 2}],
    "quays": [{"name": "Main", "length_m": 450, "clearance_m": 10.5, "cranes": 5}],
}
MOVES = [{"loadUnits": {"totalUnits": {"totalUnits": 900}}}]
EVENTS = [
    *due("A", 9, 19),
    *due("B", 10, 20, portCall=None, terminalCall=None),
    *due("C", 11, 17, terminalCall=None),
    *due("D", 7, 17, terminalCall={"terminalCallID": None}),
    event("E", "EST ARRI", 12, vessel={"lengthOverall": 120}),
    event("A", service="MOVES", movesForecasts=MOVES),
]
TABLE = f"""call,vessel,arrival,handling_hours,length_m
V1,{"Long " * 20},2026-03-02 15:00,9,300
{"7" * 120},Birch,2026-03-02 16:00,5,100
"""


def planned(folder, *line_ups, policy="fcfs"):
    result = berthwise.plan(QUAY, *line_ups, now=iso(8), policy=policy, out=(out := folder / "out.json"))
    written = json.loads(out.read_text())
    out.unlink()
    return result.summary, written


@pytest.fixture(params=["events.json", "table.csv"])
def line_up(request, tmp_path):
    path = tmp_path / request.param
    path.write_bytes(body(EVENTS) if path.suffix == ".json" else TABLE.encode())
    return path


def test_our_requests_fed_back_change_nothing(tmp_path, line_up):
    plan, written = planned(tmp_path, line_up)
    (advice := tmp_path / "advice.json").write_text(json.dumps(written))
    again, rewritten = planned(tmp_path, line_up, advice)
    assert again["calls"] == plan["calls"]
    assert again["changes"] == []
    assert rewritten == written


def test_a_request_answers_the_estimate_under_its_identifiers(tmp_path):
    (path := tmp_path / "events.json").write_bytes(body(EVENTS))
    plan, written = planned(tmp_path, path)
    (request,) = (one for one in written["events"] if one.get("replyToEventID") == EVENTS[0]["eventID"])
    assert (request["portCall"], request["terminalCall"]) == (
        EVENTS[0]["portCall"],
        EVENTS[0]["terminalCall"],
    )
    assert request["portCallService"]["portCallServiceID"] == uuid("A", "BERTH", "ARRI")
    call = next(call for call in plan["calls"] if call["call"] == "A")
    assert call["arrival"] == at(9 + 5.5).isoformat()
    assert request["timestamp"]["serviceDateTime"] == f"{call['start']}+05:30"
    assert request["portCallService"]["serviceLocation"] == {"locationName": "Main"}


@pytest.fixture(scope="module")
def schemas(shared):
    return yaml.safe_load((shared / "data/dcsa" / "port-call-v2.0.0-openapi.yaml").read_text())["components"][
        "schemas"
    ]


def test_requests_hold_only_the_standards_fields(tmp_path, line_up, schemas):
    closed = {name: schema | {"additionalProperties": False} for name, schema in schemas.items()}
    schema = {"$ref": "#/components/schemas/PostEventsRequest", "components": {"schemas": closed}}
    jsonschema.validate(planned(tmp_path, line_up)[1], schema, format_checker=jsonschema.FormatChecker())


def listed_after(field, words):
    """The codes in the paragraph of a field's description that has these words."""
    (paragraph,) = (one for one in field["description"].split("\n\n") if words in one)
    return re.findall(r"- `(\w+)`", paragraph)


def test_requests_follow_the_standards_text(tmp_path, line_up, schemas):
    fields = schemas["PortCallService"]["properties"]
    events = planned(tmp_path, line_up)[1]["events"]
    assert len({UUID(one["eventID"]) for one in events}) == len(events) > 0
    for one in events:
        service, stamp = one["portCallService"], one["timestamp"]
        kind, moment = service["portCallServiceTypeCode"], service["portCallServiceEventTypeCode"]
        assert stamp["classifierCode"] == "REQ"
        assert kind in listed_after(schemas["Timestamp"]["properties"]["classifierCode"], "`REQ` and `PLN`")
        only_arrive = listed_after(fields["portCallServiceEventTypeCode"], "value `ARRI`:")
        assert moment in (("ARRI", "DEPA") if kind == "BERTH" else ("ARRI",) * (kind in only_arrive))
        assert kind in listed_after(
            fields["portCallPhaseTypeCode"], f"direction `{service['portCallPhaseTypeCode']}`"
        )
        assert kind in listed_after(fields["facilityTypeCode"], f"The `{service['facilityTypeCode']}`")
        for time in (stamp["serviceDateTime"], one["eventUpdatedDateTime"]):
            assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)", time)


@pytest.mark.parametrize("name", ["post-request.json", "get-response.json"])
def test_the_standards_examples_are_read(shared, name):
    (call,) = berthwise.plan(
        QUAY, shared / "data/dcsa" / name, now="2025-01-22 12:00", policy="fcfs"
    ).summary["calls"]
    assert (call["call"], call["vessel"], call["length_m"]) == ("15063401", "King of the Seas", 245.45)
