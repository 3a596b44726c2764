"""Events as a carrier might send them. Times are hours after midnight UTC on 2 March 2026."""

import json
from datetime import UTC, datetime, timedelta
from uuid import NAMESPACE_URL, uuid5

MIDNIGHT = datetime(2026, 3, 2)


def at(hours):
    return MIDNIGHT + timedelta(hours=hours)


def iso(hours):
    return at(hours).replace(tzinfo=UTC).isoformat().replace("+00:00", "Z")


def uuid(*parts):
    return str(uuid5(NAMESPACE_URL, repr(parts)))


def event(call, kind="", hours=None, sent=0, berth=None, service="BERTH", **parts):
    """`kind` is such as `EST ARRI`. Each of `parts` is merged into the event's, and None removes it."""
    classifier, _, moment = kind.partition(" ")
    whole = {
        "eventID": uuid(call, kind, hours, sent, service, parts),
        "eventUpdatedDateTime": iso(sent),
        "portCall": {"portCallID": uuid("port", call), "UNLocationCode": "NLRTM"},
        "terminalCall": {"terminalCallID": uuid("terminal", call), "terminalCallReference": call},
        "portCallService": {
            "portCallServiceID": uuid(call, service, moment or "ARRI"),
            "portCallServiceTypeCode": service,
            "portCallServiceEventTypeCode": moment or "ARRI",
        },
        "vessel": {"vesselName": f"Ship {call}", "lengthOverall": 200},
    }
    if hours is not None:
        whole["timestamp"] = {"classifierCode": classifier, "serviceDateTime": iso(hours)}
    if berth:
        whole["portCallService"]["serviceLocation"] = {"locationName": berth}
    for name, part in parts.items():
        whole[name] = _without_none(whole.get(name, {}) | part) if isinstance(part, dict) else part
    return _without_none(whole)


def _without_none(values):
    return {name: value for name, value in values.items() if value is not None}


def due(call, eta, etd, **parts):
    return [event(call, "EST ARRI", eta, **parts), event(call, "EST DEPA", etd, **parts)]


def body(events):
    return json.dumps({"events": events}).encode()
