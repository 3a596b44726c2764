"""A line-up updated by DCSA events. Only what is news among the events changes a call."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from fnmatch import fnmatchcase
from functools import cache, cached_property
from typing import Any

from scenarios.dcsa.events import Event
from scenarios.dcsa.grouping import EventCall
from scenarios.dcsa.identifiers import terminal_call_id
from scenarios.dcsa.ledger import Ledger
from scenarios.definition.call_log import LogOptions
from scenarios.definition.scenario import Scenario
from scenarios.files.cells import folded
from scenarios.files.remarks import Remarks, counted, listed
from scenarios.files.times.zones import zone_named
from scenarios.line_ups.event_fields import Interpreter, Statement, links_of
from scenarios.line_ups.port_calls import PortCall

_SAME_CALL = timedelta(days=3)
"""A table's call is that of events with the same vessel, if their arrivals are this near."""
_PLACE_AND_TIME = ("berth", "from_m", "cranes", "start", "end")
_zone_named = cache(zone_named)
_FILTERS = {"unlocationcode": "port", "terminal": "terminal", "vesseltypecode": "type"}
_HOW_TO_FILTER = "Choose calls with --where and UNLocationCode, terminal or vesselTypeCode."
_DEFAULTS = {name: field.default for name, field in PortCall.model_fields.items() if not field.is_required()}


def updated_by_events(
    events: Sequence[Event],
    scenario: Scenario,
    now: datetime,
    known: Sequence[PortCall] = (),
    remarks: Remarks | None = None,
    heard: Ledger | None = None,
    options: LogOptions | None = None,
    *,
    keep_told: bool = False,
) -> list[PortCall]:
    """The known calls and any new ones. `heard` holds the events that came before, and takes these in.

    With `keep_told`, our own requests do not move a ship that has been placed otherwise.
    """
    heard, remarks = heard or Ledger(), remarks or Remarks()
    timezone, where = (
        scenario.port.timezone or (options and options.timezone),
        options.where if options else {},
    )
    interpreter = Interpreter(scenario, now, _zone_named(timezone) if timezone else None)
    earlier = [interpreter.statement(call) for call in heard.calls(events) if _is_kept(call, where)]
    heard.add(events)
    statements = [interpreter.statement(call) for call in heard.calls(events) if _is_kept(call, where)]
    if others := [header for header in where if folded(header.removesuffix("!")) not in _FILTERS]:
        remarks.warnings.append(f"--where {listed(others)} has no effect on events. {_HOW_TO_FILTER}")

    line_up, doubts = _LineUp(known), defaultdict[str, list[str]](list)
    pairs = [
        (old, new, line_up.take(old.call.name) if old else None) for old, new in _paired(earlier, statements)
    ]
    for old, new, call in pairs:
        if new is None:
            # Its events have turned out to be another call's.
            line_up.release(call)
            continue
        if (call is None or (_is_from_events(call) and _names_anew(old, new))) and (
            same := line_up.same_as(new)
        ):
            line_up.release(call)
            call, old = same, None
        if call is not None and ("arrival" in new.given | new.assumed or not _is_from_events(call)):
            fields = call.__dict__ | _news(call, old, new, keep_told)
        elif "arrival" in new.given | new.assumed:
            fields = new.assumed | new.given
        else:
            line_up.release(call)
            if not new.given.get("cancelled"):
                doubts["no time of arrival is known, so the call is not in the line-up yet"].append(
                    new.call.name
                )
            continue
        updated = line_up.put(call, fields, new)
        for name, doubt in new.doubts.items() if updated.is_open else ():
            if getattr(updated, name) == (new.assumed | new.given).get(name):
                doubts[doubt].append(updated.call)

    remarks.notes.append(f"{counted(len(events), 'DCSA event')} on {counted(len(statements), 'call')}.")
    remarks.warnings += [f"{listed(names, 3)}: {doubt}." for doubt, names in doubts.items()]
    if len(ports := {port for one in statements if (port := one.call.facts.particular("port"))}) > 1:
        remarks.warnings.append(
            f"The events are of several ports, {listed(sorted(ports))}, and all are planned. "
            + _HOW_TO_FILTER
        )
    return line_up.calls()


def _is_kept(call: EventCall, where: dict[str, list[str]]) -> bool:
    """A call whose events do not tell is kept."""
    for header, patterns in where.items():
        value = call.facts.particular(_FILTERS.get(folded(header.removesuffix("!")), ""))
        if value and any(fnmatchcase(folded(value), folded(one)) for one in patterns) == header.endswith("!"):
            return False
    return True


def _paired(
    earlier: list[Statement], later: list[Statement]
) -> Iterator[tuple[Statement | None, Statement | None]]:
    """Each call with what it was, under its name or under another."""
    names = {new.call.name for new in later}
    left = {old.call.name: old for old in earlier}
    renamed = {
        subject: name for name, old in left.items() if name not in names for subject in old.call.subjects
    }
    pairs = []
    for new in later:
        former = (new.call.name, *(renamed.get(subject, "") for subject in new.call.subjects))
        pairs.append((next((left.pop(name) for name in former if name in left), None), new))
    yield from ((old, None) for old in left.values())
    yield from pairs


def _is_from_events(call: PortCall) -> bool:
    return call.dcsa is not None and call.dcsa.from_events


def _names_anew(old: Statement | None, new: Statement) -> bool:
    return (
        old is None
        or old.call.name != new.call.name
        or any(old.given.get(name) != new.given.get(name) for name in ("vessel", "imo"))
    )


def _news(call: PortCall, old: Statement | None, new: Statement, keep_told: bool) -> dict[str, Any]:
    """The fields on which the events have changed their word. The others stay as they were set."""
    was, otherwise = old.given if old else {}, _DEFAULTS | new.assumed
    news = {name: value for name, value in new.given.items() if was.get(name) != value}
    news |= {name: otherwise[name] for name in was if name not in new.given and name in otherwise}
    if old and _is_from_events(call):
        standing = (name for name, value in old.assumed.items() if getattr(call, name) == value)
        news |= {
            name: otherwise[name]
            for name in (*standing, *(new.assumed.keys() - old.assumed.keys()))
            if name not in new.given | was
        }
    if old and new.eta != old.eta and "arrival" in new.given:
        news["arrival"] = new.given["arrival"]
    if call.cancelled and not was.get("cancelled"):
        news.pop("cancelled", None)
    if "start" in news:
        news["end"] = new.given.get("end")
    if news.get("berth", call.berth) != call.berth:
        news |= {name: new.given.get(name) for name in ("from_m", "cranes")}

    kept: tuple[str, ...] = ()
    placed_otherwise = any(getattr(call, name) != was.get(name) for name in ("berth", "from_m", "start"))
    if call.sailed and not (was.get("sailed") or new.given.get("sailed")):
        kept = (*_PLACE_AND_TIME, "arrival", "cancelled")
    elif new.given.get("berthed") or was.get("berthed"):
        pass
    elif call.berthed:
        kept = (*_PLACE_AND_TIME, "arrival", "cancelled")
    elif call.locked or (placed_otherwise and keep_told and new.told_by_us):
        kept = _PLACE_AND_TIME
    news = {name: value for name, value in news.items() if name not in kept}
    if call.berthed and not call.sailed and kept and new.etd and new.etd != (old and old.etd):
        news |= {"end": new.etd} if call.start and new.etd > call.start else {}
    return news


class _LineUp:
    """The calls while they are updated. One that is taken out keeps its position."""

    def __init__(self, known: Sequence[PortCall]) -> None:
        self._calls: dict[str, PortCall | None] = {call.call: call for call in known}
        self._linked = {call.dcsa.name: call for call in known if call.dcsa}
        self._unlinked = {call.call: call for call in known if not call.dcsa}

    def calls(self) -> list[PortCall]:
        return list(filter(None, self._calls.values()))

    def take(self, name: str) -> PortCall | None:
        """The call that events know by this name."""
        call = self._linked.pop(name, None) or self._unlinked.pop(name, None)
        if call and _is_from_events(call):
            self._calls[call.call] = None
        return call

    def release(self, call: PortCall | None) -> None:
        """No events are about this call. If they made it, it is gone."""
        if call and not _is_from_events(call):
            self._calls[call.call] = call.changed(dcsa=None)

    def put(self, call: PortCall | None, fields: dict[str, Any], statement: Statement) -> PortCall:
        from_events = call is None or _is_from_events(call)
        name = statement.call.name if call is None or from_events else call.call
        copies = 1
        while from_events and self._calls.get(name):
            name = f"{statement.call.name[:480]} #{(copies := copies + 1)}"
        updated = PortCall.model_validate(
            fields | {"call": name, "dcsa": links_of(statement.call, from_events)}
        )
        self._calls[name] = call if call == updated else updated
        return updated

    def same_as(self, statement: Statement) -> PortCall | None:
        """Take the call that has one of the events' identifiers for its name, or else their vessel."""
        for name in filter(None, (statement.call.name, *statement.call.identifiers[:4])):
            if name in self._unlinked or (name == statement.call.name and name in self._linked):
                return self.take(name)
        if not self._unlinked:
            return None
        given, arrival = statement.given, (statement.assumed | statement.given).get("arrival")
        keys = (
            statement.call.identifiers.terminal_call_id,
            given.get("imo"),
            folded(given.get("vessel", "")),
        )
        alike = {
            call.call: call
            for key in keys
            if key
            for call in self._by_ship.get(key, ())
            if call.call in self._unlinked
        }
        near = [
            call
            for call in alike.values()
            if not (call.imo and given.get("imo") and call.imo != given["imo"])
            and (abs(call.arrival - arrival) <= _SAME_CALL if arrival else call.is_open)
            and (call.is_open or given.get("berthed") or (arrival and arrival < (call.end or call.arrival)))
        ]
        if not near or (arrival is None and len(near) > 1):
            return None
        return self.take(min(near, key=lambda call: abs(call.arrival - (arrival or call.arrival))).call)

    @cached_property
    def _by_ship(self) -> dict[str, list[PortCall]]:
        calls = defaultdict(list)
        for call in self._unlinked.values():
            for key in (terminal_call_id(call.call), call.imo, folded(call.vessel)):
                calls[key].append(call)
        return calls
