"""Which events are about the same call. A call of ours is a terminal call of the standard."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Set
from typing import NamedTuple

from scenarios.dcsa.events import Subject
from scenarios.dcsa.facts import Facts
from scenarios.dcsa.identifiers import terminal_call_id

_OF_THE_SHIP = ("vessel", "imo", "mmsi", "type", "length_m", "draft_m", "port")


class EventCall(NamedTuple):
    name: str
    identifiers: Subject
    subjects: list[Subject]
    """Those of its events."""
    facts: Facts


def calls_of(threads: Mapping[Subject, Facts], owners: Mapping[str, Set[Subject]]) -> list[EventCall]:
    """The calls in threads that share identifiers. `owners` has the subjects of each event and service."""
    named = {subject: _followed(subject, owners) for subject in sorted(threads)}
    terminal_calls = _terminal_calls(list(named.values()))
    visits = {one.port_visit_reference: one.port_call_id for one in named.values() if one.port_call_id}
    visits.pop("", None)
    members: defaultdict[str, list[Subject]] = defaultdict(list)
    port_calls: defaultdict[str, list[Subject]] = defaultdict(list)
    for subject, one in named.items():
        if one in terminal_calls:
            members[terminal_calls[one]].append(subject)
        port_call = one.port_call_id or visits.get(one.port_visit_reference) or one.port_visit_reference
        if port_call or one not in terminal_calls:
            port_calls[port_call or one.voyage or one.service_id or one.reply_to].append(subject)

    facts = {key: _merged(threads, subjects) for key, subjects in members.items()}
    for port_call, subjects in sorted(port_calls.items()):
        keys = {terminal_calls[named[one]] for one in subjects if named[one] in terminal_calls}
        loose = [one for one in subjects if named[one] not in terminal_calls]
        # What is said of the port call alone, such as its anchoring, belongs to its first terminal call.
        first = min(keys, key=lambda key: _turn(facts[key], key), default=f"port call {port_call}")
        members[first] += loose
        facts.setdefault(first, Facts()).merge(_merged(threads, loose))
        if len(keys) > 1:
            whole = _merged(threads, subjects)
            for key in keys:
                unknown = (name for name in _OF_THE_SHIP if facts[key].particular(name) is None)
                facts[key].merge(whole, ("port omitted", *unknown))

    identifiers = {key: _identifiers([named[one] for one in subjects]) for key, subjects in members.items()}
    uses = Counter(_name(one) for one in identifiers.values())
    return [
        EventCall(_name(one) if uses[_name(one)] == 1 else key[:500], one, members[key], facts[key])
        for key, one in identifiers.items()
    ]


def _followed(subject: Subject, owners: Mapping[str, Set[Subject]]) -> Subject:
    """An event that names no call has that of the event that it answers, or of its service."""
    seen, frontier = {subject}, {subject}
    while frontier:
        if naming := [one for one in frontier if any(one[:4])]:
            return max(naming)
        links = {link for one in frontier for link in (one.reply_to, one.service_id)}
        frontier = {owner for link in links for owner in owners.get(link, ())} - seen
        seen |= frontier
    return max(seen, key=lambda one: (one.voyage, one.service_id, one))


def _terminal_calls(subjects: list[Subject]) -> dict[Subject, str]:
    """A `terminalCallID` for each subject that has one or a reference. The carrier's goes before ours."""
    ours = {own: terminal_call_id(own) for one in subjects if (own := one.terminal_call_reference)}
    theirs: dict[str | tuple[str, str], str] = {}
    for one in subjects:
        own = ours.get(one.terminal_call_reference, "")
        if own and one.terminal_call_id not in ("", own):
            theirs[own] = theirs[own, one.port_call_id] = one.terminal_call_id
    # Our requests give a call without identifiers its name for a reference.
    keys = {
        one: one.terminal_call_id or ours.get(one.terminal_call_reference if any(one[:4]) else _name(one), "")
        for one in subjects
    }
    return {
        one: theirs.get((key, one.port_call_id)) or theirs.get(key, key) for one, key in keys.items() if key
    }


def _merged(threads: Mapping[Subject, Facts], subjects: list[Subject]) -> Facts:
    facts = Facts()
    for subject in subjects:
        facts.merge(threads[subject])
    return facts


def _turn(facts: Facts, key: str) -> tuple[float, float, str]:
    start = facts.berthed() or facts.eta()
    return facts.particular("sequence") or 0, start.seconds if start else float("inf"), key


def _identifiers(subjects: list[Subject]) -> Subject:
    """One of each kind: the carrier's, where we gave one too."""
    if len(subjects) == 1:
        return subjects[0]
    theirs = [
        one for one in subjects if one.terminal_call_id != terminal_call_id(one.terminal_call_reference)
    ]
    return Subject(
        *(
            max((one[n] for one in theirs), default="") or max(one[n] for one in subjects)
            for n in range(len(Subject._fields))
        )
    )


def _name(one: Subject) -> str:
    references = one.terminal_call_reference, one.port_visit_reference, one.terminal_call_id, one.port_call_id
    return next(filter(None, (*references, one.voyage, one.service_id, one.reply_to)))
