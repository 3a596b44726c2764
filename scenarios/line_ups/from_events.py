"""A line-up updated by DCSA events. Only what is news among the events changes a call."""

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from scenarios.dcsa.events import Event
from scenarios.dcsa.grouping import EventCall
from scenarios.dcsa.ledger import Ledger
from scenarios.definition.call_log import LogOptions
from scenarios.definition.scenario import Scenario
from scenarios.files.cells import folded
from scenarios.files.remarks import Remarks, counted, listed
from scenarios.files.times.zones import zone_named
from scenarios.line_ups.event_fields import Interpreter, Statement
from scenarios.line_ups.event_matching import LineUp, is_from_events
from scenarios.line_ups.port_calls import PortCall

_PLACE_AND_TIME = ("berth", "from_m", "cranes", "start", "end")
_zone_named = cache(zone_named)
_FILTERS = {"unlocationcode": "port", "terminal": "terminal", "vesseltypecode": "type"}
_HOW_TO_FILTER = "Choose calls with --where and UNLocationCode, terminal or vesselTypeCode."
_DEFAULTS = {name: field.default for name, field in PortCall.model_fields.items() if not field.is_required()}


class Heard:
    """The events so far, and what was made of them, so that a few more cost little."""

    def __init__(self, ledger: Ledger | None = None) -> None:
        self.ledger = ledger or Ledger()
        self.statements: dict[str, Statement] = {}
        self.last: tuple[list[PortCall], LineUp] | None = None
        """The calls that the last events gave."""

    def statements_near(
        self, events: Sequence[Event], interpreter: Interpreter, where: dict[str, list[str]]
    ) -> list[Statement]:
        calls = [call for call in self.ledger.calls(events) if _is_kept(call, where)]
        for call in calls:
            if call.name not in self.statements or self.statements[call.name].call is not call:
                self.statements[call.name] = interpreter.statement(call)
        return [self.statements[call.name] for call in calls]

    def line_up(self, known: Sequence[PortCall]) -> LineUp:
        last, self.last = self.last, None
        if last and len(last[0]) == len(known) and all(map(operator.is_, last[0], known)):
            return last[1]
        return LineUp(known)


def updated_by_events(
    events: Sequence[Event],
    scenario: Scenario,
    now: datetime,
    known: Sequence[PortCall] = (),
    remarks: Remarks | None = None,
    heard: Heard | None = None,
    options: LogOptions | None = None,
    *,
    keep_told: bool = False,
) -> list[PortCall]:
    """The known calls and any new ones. `heard` holds the events that came before, and takes these in.

    With `keep_told`, our own requests do not move a ship that has been placed otherwise.
    """
    heard, remarks = heard or Heard(), remarks or Remarks()
    timezone, where = (
        scenario.port.timezone or (options and options.timezone),
        options.where if options else {},
    )
    interpreter = Interpreter(scenario, now, _zone_named(timezone) if timezone else None)
    earlier = heard.statements_near(events, interpreter, where)
    heard.ledger.add(events)
    statements = heard.statements_near(events, interpreter, where)
    if others := [header for header in where if folded(header.removesuffix("!")) not in _FILTERS]:
        remarks.warnings.append(f"--where {listed(others)} has no effect on events. {_HOW_TO_FILTER}")

    line_up, doubts = heard.line_up(known), defaultdict[str, list[str]](list)
    pairs = [
        (old, new, line_up.take(old.call.name) if old else None) for old, new in _paired(earlier, statements)
    ]
    for old, new, call in pairs:
        if new is None:
            # Its events have turned out to be another call's.
            line_up.release(call)
            continue
        if (call is None or (is_from_events(call) and _names_anew(old, new))) and (
            same := line_up.same_as(new)
        ):
            line_up.release(call)
            call, old = same, None
        if call is not None and ("arrival" in new.given | new.assumed or not is_from_events(call)):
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
    heard.last = line_up.calls(), line_up
    return list(heard.last[0])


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
    if old and is_from_events(call):
        standing = (name for name, value in old.assumed.items() if getattr(call, name) == value)
        news |= {
            name: otherwise[name]
            for name in (*standing, *(new.assumed.keys() - old.assumed.keys()))
            if name not in new.given | was
        }
    if old and new.eta != old.eta and "arrival" in new.given:
        news["arrival"] = new.given["arrival"]
    if "arrival" in new.given:
        news["has_eta"] = True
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
