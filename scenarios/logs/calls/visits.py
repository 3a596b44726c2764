"""The rule by which one ship's events become visits to the port, each with its stays at a berth."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from typing import NamedTuple

from scenarios.logs.calls import tuning
from scenarios.logs.calls.event_words import Kind


class Event(NamedTuple):
    seconds: float
    kind: Kind
    row: int
    text: str
    """The time as the file gives it."""
    name: str
    berth: str
    planned: bool


@dataclass
class Stay:
    berthing: Event | None = None
    departure: Event | None = None
    events: list[Event] = field(default_factory=list)
    """Those whose rows count towards this stay."""

    @property
    def berth(self) -> str:
        """Where it berthed, or else the place named on its departure or arrival."""
        events = (self.berthing, self.departure, *(one for one in self.events if one.kind == Kind.ARRIVAL))
        return next((event.berth for event in events if event and event.berth), "")


@dataclass
class Visit:
    arrival: Event | None = None
    stays: list[Stay] = field(default_factory=lambda: [Stay()])

    @property
    def is_whole(self) -> bool:
        return all(stay.berthing and stay.departure for stay in self.stays)


def visits_of(events: list[Event], numbered: bool, arrivals_logged: bool) -> list[Visit]:
    """The visits of one ship, in order.

    Args:
        numbered: The events share a call number, so only a long pause parts two visits.
        arrivals_logged: The log has arrivals, so a berthing without one is more likely a shift.
    """
    used, others = _without_superseded(sorted(events), numbered)
    visits: list[Visit] = []
    for event in used:
        if not visits or _starts_anew(visits[-1], event, numbered, arrivals_logged):
            visits.append(Visit())
        _add(visits[-1], event)
    _attach(others, visits, tuning.SAME_NUMBER_SECONDS if numbered else tuning.ESTIMATE_SECONDS)
    return visits


def _without_superseded(events: list[Event], numbered: bool) -> tuple[list[Event], list[Event]]:
    """Those that count, and the rest. An estimate yields to the actual time, or to one lower in the file."""
    reach = tuning.SAME_NUMBER_SECONDS if numbered else tuning.ESTIMATE_SECONDS
    times = [event.seconds for event in events]
    used: list[Event] = []
    others: list[Event] = []
    for event in events:
        near = (
            events[bisect_left(times, event.seconds - reach) : bisect_left(times, event.seconds + reach)]
            if event.planned
            else ()
        )
        superseded = any(
            other.kind == event.kind
            and (not other.planned or (other.row > event.row and (numbered or _revises(other, event, near))))
            for other in near
        )
        (others if superseded or event.kind == Kind.OTHER else used).append(event)
    return used, others


def _revises(later: Event, earlier: Event, near: list[Event] | tuple[()]) -> bool:
    """Two estimates are of different visits if the ship both comes and goes between them."""
    low, high = sorted((later.seconds, earlier.seconds))
    kinds = {earlier.kind} | {event.kind for event in near if low < event.seconds < high}
    return not (Kind.DEPARTURE in kinds and kinds & {Kind.ARRIVAL, Kind.BERTHING})


def _starts_anew(visit: Visit, event: Event, numbered: bool, arrivals_logged: bool) -> bool:
    stay = visit.stays[-1]
    pause = event.seconds - stay.events[-1].seconds
    if numbered or pause > tuning.SAME_NUMBER_SECONDS:
        return pause > tuning.SAME_NUMBER_SECONDS
    if event.kind == Kind.ARRIVAL:
        again = [other for other in stay.events if other.name == event.name]
        repeated = bool(again) and event.seconds - again[-1].seconds > tuning.SAME_EVENT_SECONDS
        return bool(stay.berthing or stay.departure) or repeated
    if stay.departure:
        away = event.seconds - stay.departure.seconds
        if event.kind == Kind.BERTHING and not arrivals_logged:
            return away > tuning.SHIFT_SECONDS
        return away > tuning.LEFT_BERTH_SECONDS
    if event.kind == Kind.BERTHING and stay.berthing and not _repeats(stay, event):
        # The departure is missing, unless the ship can only have shifted.
        shifted = stay.berthing.kind == Kind.SHIFT or (arrivals_logged and event.berth != stay.berth)
        return not shifted
    return False


def _repeats(stay: Stay, event: Event) -> bool:
    """Whether a berthing tells of the same one again, as `All fast` does after `First line`."""
    return (
        stay.berthing is not None
        and (not event.berth or stay.berthing.berth in ("", event.berth))
        and event.seconds - stay.berthing.seconds <= tuning.SAME_EVENT_SECONDS
    )


def _add(visit: Visit, event: Event) -> None:
    stay = visit.stays[-1]
    if event.kind == Kind.ARRIVAL:
        visit.arrival = visit.arrival or event
    elif event.kind == Kind.DEPARTURE:
        # A shift that takes no time is logged as a berthing and a departure at one moment.
        ends_earlier_stay = len(visit.stays) > 1 and stay.berthing and stay.berthing.seconds == event.seconds
        if not ends_earlier_stay:
            stay.departure = stay.departure or event
    elif not (stay.berthing or stay.departure):
        stay.berthing = event
    elif stay.departure or not _repeats(stay, event):
        stay.departure = stay.departure or event._replace(berth="")
        stay = Stay(event)
        visit.stays.append(stay)
    elif stay.berthing and not stay.berthing.berth:
        stay.berthing = stay.berthing._replace(berth=event.berth)
    stay.events.append(event)


def _attach(others: list[Event], visits: list[Visit], reach: float) -> None:
    """Count each event that sets no time towards the nearest stay, if one is within reach."""
    stays = [stay for visit in visits for stay in visit.stays]
    starts = [stay.events[0].seconds for stay in stays]
    ends = [stay.events[-1].seconds for stay in stays]
    for event in others:
        after = bisect_left(starts, event.seconds)
        distance, nearest = min(
            (
                (max(starts[at] - event.seconds, event.seconds - ends[at]), at)
                for at in (after - 1, after)
                if 0 <= at < len(stays)
            ),
            default=(math.inf, 0),
        )
        if distance <= reach:
            stays[nearest].events.append(event._replace(kind=Kind.OTHER))
