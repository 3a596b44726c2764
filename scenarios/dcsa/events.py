"""One event, reduced to what bears on a berth plan."""

import math
from datetime import datetime
from typing import Any, NamedTuple

from scenarios.dcsa.identifiers import request_id
from scenarios.dcsa.moves import moves_by_carrier
from scenarios.dcsa.values import BadEventError, Feedback, Node, instant
from scenarios.files.remarks import quoted

OWN = "OWN"
"""In place of the classifier `REQ`, on a request that Berthwise wrote."""
UNDATED = -math.inf

_METRES = {"": 1.0, "MTR": 1.0, "FOT": 0.3048}
_LONGEST_M, _DEEPEST_M = 500, 30
_BERTH_MOMENTS = {"STRT": "ARRI", "CMPL": "DEPA"}


class Subject(NamedTuple):
    """How an event names its call. The last three are set only if it has none of the first four."""

    terminal_call_id: str = ""
    terminal_call_reference: str = ""
    port_call_id: str = ""
    port_visit_reference: str = ""
    reply_to: str = ""
    service_id: str = ""
    voyage: str = ""
    """The vessel, and its voyage number if there is one."""


class Event(NamedTuple):
    event_id: str
    reply_to: str
    updated: float
    """`eventUpdatedDateTime` in seconds, or `UNDATED`."""
    subject: Subject
    service_id: str
    service: str
    moment: str
    """`ARRI`, `DEPA`, `STRT` or `CMPL`."""
    classifier: str
    time: datetime | None
    location: tuple[str, ...]
    """The location's name, and the name and code of its facility."""
    remark: str
    flags: dict[str, bool]
    particulars: dict[str, str | float]
    moves: dict[str, float]


def event_of(value: Any, path: str, feedback: list[Feedback]) -> Event | None:
    """The event in a JSON value, or None and an `ERROR` in the feedback."""
    own: list[Feedback] = []
    try:
        event = _event(Node(value, path, own))
    except BadEventError as error:
        cause, where = error.args
        name = "the event" if where == path else where.rpartition(".")[2]
        feedback.append(Feedback("ERROR", f"{name} {cause}", where))
        return None
    feedback += own
    return event


def _event(node: Node) -> Event:
    port, terminal, service, stamp = (
        node["portCall"],
        node["terminalCall"],
        node["portCallService"],
        node["timestamp"],
    )
    event_id, reply_to = node.identifier("eventID"), node.identifier("replyToEventID")
    service_id = service.identifier("portCallServiceID")
    place = service["serviceLocation"]
    facility = place["facility"]
    location = place.text("locationName"), facility.text("facilityName"), facility.text("facilityCode")
    particulars = _vessel(node["vessel"]) | {
        "port": port.code("UNLocationCode") or place.code("UNLocationCode"),
        "terminal": location[2] or location[1],
        "sequence": terminal.number("sequenceNumber") or 0,
    }
    flags = {
        "port omitted": port.flag("isOmitted"),
        "omitted": terminal.flag("isOmitted"),
        "cancelled": service.flag("isCanceled"),
        "declined": service.flag("isDeclined"),
    }
    subject = Subject(
        terminal.identifier("terminalCallID"),
        terminal.text("terminalCallReference"),
        port.identifier("portCallID"),
        port.text("portVisitReference"),
    )
    if not any(subject):
        subject = Subject(reply_to=reply_to, service_id=service_id, voyage=_voyage(terminal, particulars))
    if not any(subject):
        raise BadEventError("names no call, service or vessel", node.path)

    kind, moment = service.code("portCallServiceTypeCode"), service.code("portCallServiceEventTypeCode")
    classifier, time, remark = (
        stamp.code("classifierCode"),
        stamp.time("serviceDateTime"),
        stamp.text("remark"),
    )
    if time and classifier not in ("EST", "REQ", "PLN", "ACT"):
        raise stamp.error("classifierCode", f"must be EST, REQ, PLN or ACT: {quoted(classifier)}")
    if classifier and not time:
        stamp.warn("serviceDateTime", "the timestamp has no serviceDateTime")
    if time and not time.tzinfo:
        stamp.warn("serviceDateTime", "a time without an offset is taken to be on the port's clock")
    if time and not (kind or service_id or reply_to):
        service.warn("portCallServiceTypeCode", "a time that belongs to no service is not used")
    if time and kind == "BERTH" and moment not in ("ARRI", "DEPA"):
        moment = _BERTH_MOMENTS.get(moment, "")
        outcome = f"this one is read as {moment}" if moment else "this one is not used"
        service.warn("portCallServiceEventTypeCode", f"a BERTH time is ARRI or DEPA: {outcome}")
    if (
        time
        and classifier == "REQ"
        and event_id == request_id(service_id, reply_to, moment, time.isoformat(), location[0], remark)
    ):
        classifier = OWN
    updated = node.time("eventUpdatedDateTime")
    return Event(
        event_id,
        reply_to,
        instant(updated) if updated else UNDATED,
        subject,
        service_id,
        kind,
        moment,
        classifier,
        time,
        location,
        remark,
        {name: flag for name, flag in flags.items() if flag is not None},
        {name: value for name, value in particulars.items() if value},
        moves_by_carrier(node),
    )


def _vessel(vessel: Node) -> dict[str, str | float]:
    drafts = [_metres(vessel, key, "draftUnit", _DEEPEST_M) for key in ("draft", "aftDraft", "forwardDraft")]
    return {
        "vessel": vessel.text("vesselName"),
        "imo": vessel.text("vesselIMONumber"),
        "mmsi": vessel.text("vesselMMSINumber"),
        "type": vessel.code("vesselTypeCode"),
        "length_m": _metres(vessel, "lengthOverall", "vesselSizeUnit", _LONGEST_M),
        "draft_m": max(drafts),
    }


def _metres(vessel: Node, key: str, unit_key: str, most_m: float) -> float:
    """Zero if it is unknown."""
    size = vessel.number(key)
    if not size:
        return 0.0
    unit = vessel.code(unit_key)
    if unit not in _METRES:
        raise vessel.error(unit_key, f"must be MTR or FOT: {quoted(unit)}")
    if size * _METRES[unit] > most_m:
        vessel.warn(key, f"{key} is over {most_m} m, and is not used. Feet need {unit_key} FOT")
        return 0.0
    return round(size * _METRES[unit], 4)


def _voyage(terminal: Node, particulars: dict[str, str | float]) -> str:
    vessel = particulars["imo"] or particulars["vessel"] or particulars["mmsi"]
    numbers = (
        terminal[f"{way}VoyageNumberOrReference"].text(key)
        for way in ("import", "export")
        for key in ("carrierVoyageNumber", "universalVoyageReference")
    )
    return f"{vessel} {next(filter(None, numbers), '')}".strip()[:400] if vessel else ""
