"""A plan as DCSA Port Call events: the terminal's requests to the ships that have not berthed."""

from datetime import UTC, datetime
from typing import Any

from berthwise.live.plan import Plan, PlannedCall
from berthwise.live.port import Port
from scenarios.dcsa.identifiers import derived_id, request_id, terminal_call_id
from scenarios.dcsa.ledger import Ledger
from scenarios.dcsa.positions import position_remark
from scenarios.dcsa.values import plain_text
from scenarios.line_ups.event_fields import REQUESTED, links_of
from scenarios.line_ups.port_calls import EventLinks, PortCall

_LONGEST_REFERENCE = 100


def plan_events(port: Port, plan: Plan, heard: Ledger | None = None) -> dict[str, Any]:
    """The body of a `POST /events`. Its requests supersede or repeat those that `heard` holds."""
    calls = {call.call: call for call in plan.state.calls}
    events = []
    for planned in plan.calls:
        if planned.state != "alongside" and planned.start is not None:
            call = calls[planned.call]
            links = call.dcsa or EventLinks(name=call.call)
            for known in heard.calls_with([links.name]) if heard else ():
                links = links_of(known, links.from_events) if known.name == links.name else links
            events += _requests(port, plan.now, planned, call, links)
    return {"events": events}


def _requests(
    port: Port, now: datetime, planned: PlannedCall, call: PortCall, links: EventLinks
) -> list[dict[str, Any]]:
    """When to reach the pilot, if the ship is still at sea; when to berth; and when to sail."""
    subject = _subject(links)
    identifier = next(
        filter(None, (*subject["terminalCall"].values(), *subject["portCall"].values())), links.name
    )
    answers = {
        (service, moment): (service_id, event_id) for service, moment, service_id, event_id in links.answers
    }
    times = planned.arrive_at if planned.state == "expected" else None, planned.start, planned.end
    events = []
    for (service, moment), time in zip(REQUESTED, times, strict=True):
        if time is None:
            continue
        at_berth, arrives = service == "BERTH", moment == "ARRI"
        service_id, reply_to = answers.get((service, moment), ("", ""))
        service_id = service_id or derived_id("service", identifier, service, moment)
        written = _with_offset(port, time).isoformat()
        location = plain_text((planned.berth or "")[:100]) if at_berth else ""
        remark = position_remark(planned.from_m, planned.cranes) if at_berth and arrives else ""
        events.append(
            {
                "eventID": request_id(service_id, reply_to, moment, written, location, remark),
                "replyToEventID": reply_to,
                **subject,
                "portCallService": {
                    "portCallServiceID": service_id,
                    "portCallServiceTypeCode": service,
                    "portCallServiceEventTypeCode": moment,
                    "portCallPhaseTypeCode": "INBD" if arrives else "OUTB",
                    "facilityTypeCode": "BRTH" if at_berth else "PBPL",
                    "serviceLocation": {"locationName": location},
                },
                "vessel": _vessel(call),
                "timestamp": {"classifierCode": "REQ", "serviceDateTime": written, "remark": remark},
            }
        )
    updated = _with_offset(port, now).timestamp()
    if links.updated is not None:
        repeated = all(event["eventID"] in links.requests for event in events)
        updated = links.updated if repeated else max(updated, int(links.updated) + 1)
    sent = datetime.fromtimestamp(updated, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    return [_filled({"eventID": "", "eventUpdatedDateTime": sent} | event) for event in events]


def _subject(links: EventLinks) -> dict[str, Any]:
    """The call as its events name it. One that they do not name gets identifiers of ours."""
    terminal = links.terminal_call_id, links.terminal_call_reference
    port = links.port_call_id, links.port_visit_reference
    if not any((*terminal, *port)):
        name = plain_text(links.name)
        terminal = terminal_call_id(name), name
        port = derived_id("port call", name), ""
    return {
        "portCall": {
            "portCallID": port[0],
            "portVisitReference": _within(port[1], 50),
            "UNLocationCode": _within(links.un_location_code, 5),
        },
        "terminalCall": {
            "terminalCallID": terminal[0],
            "terminalCallReference": _within(terminal[1], _LONGEST_REFERENCE),
        },
    }


def _vessel(call: PortCall) -> dict[str, Any]:
    return {
        "vesselIMONumber": _within(call.imo.upper().removeprefix("IMO").strip(), 8),
        "vesselName": call.vessel[:50],
        "vesselSizeUnit": "MTR" if call.length_m else "",
        "lengthOverall": call.length_m,
        "draftUnit": "MTR" if call.draft_m else "",
        "draft": call.draft_m,
    }


def _within(identifier: str, longest: int) -> str:
    """One that is too long for its field is left out: cut short, it would be another's."""
    return identifier if len(identifier) <= longest else ""


def _with_offset(port: Port, time: datetime) -> datetime:
    return time.replace(tzinfo=port.zone) if port.zone else time.astimezone()


def _filled(values: dict[str, Any]) -> dict[str, Any]:
    """Without blank values and empty objects."""
    inner = {key: _filled(value) if isinstance(value, dict) else value for key, value in values.items()}
    return {key: value for key, value in inner.items() if value}
