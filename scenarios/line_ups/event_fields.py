"""What a call's DCSA events say, in the fields of a `PortCall`."""

from datetime import datetime, timedelta, tzinfo
from functools import cache
from typing import Any, NamedTuple

from scenarios.dcsa.events import OWN, UNDATED
from scenarios.dcsa.facts import Facts, Timestamp
from scenarios.dcsa.grouping import EventCall
from scenarios.dcsa.positions import position_in
from scenarios.definition.scenario import Scenario
from scenarios.definition.ship_classes import METRES_PER_CRANE
from scenarios.files.cells import folded
from scenarios.line_ups.place_names import PlaceNames
from scenarios.line_ups.port_calls import EventLinks
from scenarios.line_ups.updating import usual_stay_h
from terminal.model.quays import Quay

REQUESTED = (("PILOT_BOARDING_PLACE", "ARRI"), ("BERTH", "ARRI"), ("BERTH", "DEPA"))
"""The services and moments for which we request a time."""
_TOLD = ("PLN", OWN, "REQ")
_CLOCKS_DIFFER = timedelta(minutes=10)
"""An actual time may lie so far ahead of now."""
_USUAL_STAY_H = 24.0
"""Where neither the events nor the scenario's ship classes tell."""
_LONGEST_STAY_H = 24 * 366


class Statement(NamedTuple):
    """The fields that events give, and those that are `assumed` if nothing else is known of the call."""

    call: EventCall
    given: dict[str, Any]
    assumed: dict[str, Any]
    eta: Timestamp | None
    etd: datetime | None
    told_by_us: bool
    doubts: dict[str, str]
    """By field, what the user should hear if the call is left with this statement's value."""


def links_of(call: EventCall, from_events: bool) -> EventLinks:
    facts, answers = call.facts, []
    sent: list[Timestamp] = []
    for service, moment in REQUESTED:
        if asked := facts.timestamp(service, moment, "EST") or facts.timestamp(service, moment, "PLN"):
            answers.append((service, moment, asked.service_id, asked.event_id))
        sent += filter(None, (facts.timestamp(service, moment, one) for one in ("EST", *_TOLD)))
    updated = max((one.updated for one in sent), default=UNDATED)
    ours = (facts.timestamp(service, moment, OWN) for service, moment in REQUESTED)
    return EventLinks(
        name=call.name,
        from_events=from_events,
        terminal_call_id=call.identifiers.terminal_call_id,
        terminal_call_reference=call.identifiers.terminal_call_reference,
        port_call_id=call.identifiers.port_call_id,
        port_visit_reference=call.identifiers.port_visit_reference,
        un_location_code=facts.particular("port") or "",
        answers=tuple(answers),
        updated=None if updated == UNDATED else updated,
        requests=tuple(one.event_id for one in ours if one and one.updated == updated),
    )


class Interpreter:
    """Reads calls for one port at one time. Without a `zone`, the port's clock is this machine's."""

    def __init__(self, scenario: Scenario, now: datetime, zone: tzinfo | None) -> None:
        self._now, self._zone, self._places = now, zone, scenario.places()
        self._approach = timedelta(hours=scenario.port.approach_hours or 0)
        self._names = PlaceNames(self._places, scenario.name)
        self._place_named = cache(self._place_named_anew)
        self._terminals = {folded(place.terminal): place.terminal for place in self._places if place.terminal}
        self._usual_stay_h = min(usual_stay_h(scenario) or _USUAL_STAY_H, _LONGEST_STAY_H)

    def statement(self, call: EventCall) -> Statement:
        facts, given, assumed, doubts = call.facts, dict[str, Any](), dict[str, Any](), dict[str, str]()
        for name in ("vessel", "imo", "length_m", "draft_m"):
            if value := facts.particular(name):
                given[name] = value
            elif value := facts.as_we_wrote(name):
                assumed[name] = value
        assumed.setdefault("vessel", f"IMO {given['imo']}"[:500] if "imo" in given else call.name)
        if terminal := self._terminals.get(folded(facts.particular("terminal") or "")):
            given["terminal"] = terminal
        if (moves := facts.moves()) is not None:
            given["moves"] = moves

        berthed, sailed = (
            one if one and self._is_past(one) else None for one in (facts.berthed(), facts.sailed())
        )
        told = facts.timestamp("BERTH", "ARRI", *_TOLD)
        start = facts.berthed() or told
        given |= self._place(facts, start, doubts) if start else {}
        if start:
            given["start"] = self._local(start)
        end = facts.sailed() or facts.timestamp("BERTH", "DEPA", *_TOLD, *(("EST",) if berthed else ()))
        if end and (sailed or (start and end.seconds > start.seconds)):
            given["end"] = self._local(end)
        if berthed or sailed:
            given |= {"berthed": True} | ({"sailed": True} if sailed else {})
        elif (ended := facts.ended()) is not None:
            given["cancelled"] = ended
        if (facts.berthed(), facts.sailed()) != (berthed, sailed):
            doubts["start"] = "an actual time lies after now, and is taken as a planned one"

        eta = facts.came() or facts.eta()
        if eta:
            given["arrival"] = self._local(min(eta, berthed or eta, key=lambda one: one.seconds))
            if self._zone is None and eta.time.utcoffset() not in (None, eta.time.astimezone().utcoffset()):
                doubts["arrival"] = (
                    "times are put on this machine's clock: name the port's with port.timezone"
                )
        elif first := berthed or facts.timestamp("PILOT_BOARDING_PLACE", "ARRI", *_TOLD) or start or sailed:
            assumed["arrival"] = self._local(first)
            if not berthed:
                assumed["arrival"] -= self._approach if first is start else timedelta(0)
                doubts["arrival"] = "no ETA was given, so the time that the ship was told stands in for it"
        if stay_h := _estimated_stay_h(facts):
            given["handling_hours"] = stay_h
        else:
            assumed["handling_hours"] = self._assumed_stay_h(facts, given, doubts)
        by_us = start is not None and start == facts.timestamp("BERTH", "ARRI", OWN)
        etd = facts.timestamp("BERTH", "DEPA", "PLN", "REQ", "EST")
        return Statement(call, given, assumed, eta, self._local(etd) if etd else None, by_us, doubts)

    def _local(self, timestamp: Timestamp) -> datetime:
        """A time that has the port's own offset stays as it is written, also in an hour that clocks skip."""
        time = timestamp.time
        if time.tzinfo and time.utcoffset() != time.replace(tzinfo=self._zone).utcoffset():
            time = time.astimezone(self._zone)
        return (time + timedelta(seconds=30)).replace(second=0, microsecond=0, tzinfo=None)

    def _is_past(self, timestamp: Timestamp) -> bool:
        return self._local(timestamp) <= self._now + _CLOCKS_DIFFER

    def _place(self, facts: Facts, start: Timestamp, doubts: dict[str, str]) -> dict[str, Any]:
        """Where the start's event says, or else the last that told the ship a berth."""
        located = (
            start,
            facts.located("ARRI", "ACT"),
            facts.located("ARRI", *_TOLD),
            facts.located("ARRI", "EST"),
        )
        names = (
            self._place_named(name, one.location[2] or one.location[1])
            for one in located
            if one
            for name in one.location
            if name
        )
        berth = next(filter(None, names), self._places[0].name if len(self._places) == 1 else None)
        if berth is None:
            if any(start.location):
                doubts["berth"] = "the service's location is no berth or quay of the scenario"
            return {}
        from_m, cranes = position_in(start.remark)
        ours = facts.timestamp("BERTH", "ARRI", OWN)
        if from_m is None and ours and self._place_named(ours.location[0]) == berth:
            from_m, cranes = position_in(ours.remark)
        place = {"berth": berth, "from_m": from_m, "cranes": cranes}
        return {name: value for name, value in place.items() if value is not None}

    def _place_named_anew(self, name: str, terminal: str = "") -> str | None:
        place = self._names.place(name, terminal, has_marks=False)
        return place.name if place else None

    def _assumed_stay_h(self, facts: Facts, given: dict[str, Any], doubts: dict[str, str]) -> float:
        """From the times that others told, the cargo work, the moves, our own request, or the scenario."""
        speed = next((place.speed for place in self._places if place.name == given.get("berth")), 1.0)
        arrives, leaves = (facts.timestamp("BERTH", moment, "PLN", "REQ") for moment in ("ARRI", "DEPA"))
        etd = facts.timestamp("BERTH", "DEPA", "EST")
        cargo = (
            facts.timestamp("CARGO_OPERATIONS", moment, "ACT", "PLN", "REQ", "EST")
            for moment in ("STRT", "CMPL")
        )
        stay_h = (
            _hours(facts.berthed(), facts.sailed())
            or _hours(facts.berthed() or arrives or facts.eta(), leaves or etd)
            or _hours(*cargo)
        )
        if not stay_h and given.get("moves"):
            cranes = max(1, int(given.get("length_m", 2 * METRES_PER_CRANE) / METRES_PER_CRANE))
            return min(max(1, Quay("", 0).handling_min(0, given["moves"], cranes)) / 60, _LONGEST_STAY_H)
        if not stay_h and not facts.eta():
            start, end = (facts.timestamp("BERTH", moment, OWN) for moment in ("ARRI", "DEPA"))
            if start and end and _hours(start, end):
                stay_h = max(0.0, (self._local(end) - self._local(start)) / timedelta(hours=1))
        if stay_h:
            return min(stay_h * speed, _LONGEST_STAY_H)
        doubts["handling_hours"] = (
            f"neither a departure nor moves were given, so a stay of {self._usual_stay_h:.3g} h is assumed"
        )
        return self._usual_stay_h


def _estimated_stay_h(facts: Facts) -> float | None:
    """The carrier's. A later ETA alone moves the stay, and does not shorten it."""
    etd = facts.timestamp("BERTH", "DEPA", "EST")
    return _hours(facts.eta_sent_with(etd), etd) if etd else None


def _hours(start: Timestamp | None, end: Timestamp | None) -> float | None:
    hours = (end.seconds - start.seconds) / 3600 if start and end else 0
    return hours if 0 < hours <= _LONGEST_STAY_H else None
