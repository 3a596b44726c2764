"""The DCSA events that a board has received or published, in its store."""

import hashlib
import json
import sqlite3
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from berthwise.live.dcsa import plan_events
from berthwise.live.plan import Plan
from berthwise.live.port import Port
from scenarios.dcsa.events import UNDATED, Event, event_of
from scenarios.dcsa.identifiers import is_uuid
from scenarios.dcsa.ledger import Ledger
from scenarios.dcsa.values import Feedback
from scenarios.line_ups.from_events import Heard

_SERVICE = ("terminalCall", "serviceCodeOrReference")
_IMPORT = ("terminalCall", "importVoyageNumberOrReference")
_EXPORT = ("terminalCall", "exportVoyageNumberOrReference")
FILTERS = {
    "UNLocationCode": ("portCall", "UNLocationCode"),
    "portVisitReference": ("portCall", "portVisitReference"),
    "portCallID": ("portCall", "portCallID"),
    "terminalCallID": ("terminalCall", "terminalCallID"),
    "terminalCallReference": ("terminalCall", "terminalCallReference"),
    "carrierServiceName": ("terminalCall", "carrierServiceName"),
    "carrierServiceCode": (*_SERVICE, "carrierServiceCode"),
    "universalServiceReference": (*_SERVICE, "universalServiceReference"),
    "carrierImportVoyageNumber": (*_IMPORT, "carrierVoyageNumber"),
    "universalImportVoyageReference": (*_IMPORT, "universalVoyageReference"),
    "carrierExportVoyageNumber": (*_EXPORT, "carrierVoyageNumber"),
    "universalExportVoyageReference": (*_EXPORT, "universalVoyageReference"),
    "portCallServiceID": ("portCallService", "portCallServiceID"),
    "portCallServiceTypeCode": ("portCallService", "portCallServiceTypeCode"),
    "vesselIMONumber": ("vessel", "vesselIMONumber"),
    "vesselName": ("vessel", "vesselName"),
    "vesselMMSINumber": ("vessel", "vesselMMSINumber"),
    "classifierCode": ("timestamp", "classifierCode"),
    "timestampID": ("eventID",),
}
"""The standard's query parameters, and where an event has each. A timestamp has no ID but its event's."""
_NUMBERS = {name: number for number, name in enumerate(FILTERS)}
_ENCODER = json.JSONEncoder(allow_nan=False, sort_keys=True, separators=(",", ":"), check_circular=False)


class Received(NamedTuple):
    """An event, and its JSON as it is kept and served."""

    event: Event
    text: str
    terms: str
    """Its values for the filters."""


def received(values: Sequence[tuple[str, Any]], feedback: list[Feedback]) -> list[Received]:
    """The usable events among JSON values, which come with their paths."""
    usable = []
    for path, value in values:
        if event := event_of(value, path, feedback):
            try:
                usable.append(Received(event, _ENCODER.encode(value), _terms(value)))
            except (ValueError, RecursionError):
                cause = "the event holds a number that JSON does not have, or is nested too deeply"
                feedback.append(Feedback("ERROR", cause, path))
    return usable


def _terms(event: Any) -> str:
    terms = []
    for name, path in FILTERS.items():
        value = event
        for key in path:
            value = value.get(key) if type(value) is dict else None
        if type(value) in (str, int):
            terms.append(_term(name, str(value)))
    return "".join(terms)


def _term(name: str, value: str) -> str:
    return f"\n{_NUMBERS[name]}{value.lower() if name.endswith('ID') and is_uuid(value) else value!a}"


class EventStore:
    """Use it under the board's lock, and add to it within a transaction."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._heard, self._heard_up_to = Heard(), 0

    def heard(self) -> Heard:
        """It is read from the store when it is first needed, and after a transaction has failed."""
        if self._heard_up_to != self._last_number():
            rows = self._database.execute("SELECT json FROM events")
            events = (event_of(json.loads(text), "$", []) for (text,) in rows)
            self._heard = Heard(Ledger(filter(None, events)))
            self._heard_up_to = self._last_number()
        return self._heard

    def add(self, events: Sequence[Received]) -> tuple[Heard, list[Event]]:
        """Keep the events that are not kept yet. Return what was heard, and those, to be added to it."""
        heard, fresh, now = self.heard(), [], time.time()
        for event, text, terms in events:
            digest = hashlib.blake2b(text.encode(), digest_size=16).digest()
            # An identifier that a publisher has used for several calls is another event in each.
            version_of = ascii((event.event_id, *event.subject)) if event.event_id else None
            row = digest, version_of and hashlib.blake2b(version_of.encode(), digest_size=8).digest()
            dated = event.updated != UNDATED
            added = self._database.execute(
                "INSERT OR IGNORE INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                (*row, dated, event.updated if dated else now, terms, text),
            )
            if added.rowcount:
                fresh.append(event)
                self._heard_up_to += 1
        return heard, fresh

    def publish(self, port: Port, plan: Plan) -> None:
        """Keep the plan's requests. Those that stand already keep their date."""
        values = [("$", event) for event in plan_events(port, plan, self.heard().ledger)["events"]]
        heard, fresh = self.add(received(values, []))
        heard.ledger.add(fresh)

    def page(
        self, filters: Mapping[str, str], since: float, until: float, after: int, most: int
    ) -> list[tuple[int, str]]:
        """The numbers and the JSON of the next events that match, each in its latest version."""
        query = (
            "SELECT number, json FROM events AS one WHERE number > ? AND updated BETWEEN ? AND ?"
            f"{' AND instr(terms, ?)' * len(filters)} AND NOT EXISTS (SELECT 1 FROM events"
            " WHERE version_of = one.version_of AND dated AND (updated > one.updated OR NOT one.dated))"
            " ORDER BY number LIMIT ?"
        )
        terms = [_term(name, value) for name, value in filters.items()]
        return self._database.execute(query, (after, since, until, *terms, most)).fetchall()

    def _last_number(self) -> int:
        return int(self._database.execute("SELECT coalesce(max(number), 0) FROM events").fetchone()[0])
