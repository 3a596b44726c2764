"""What a row makes of its call: its stay, what it was told, and whether it has berthed or sailed."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from statistics import fmean
from typing import Any

from scenarios.definition.scenario import Scenario
from scenarios.definition.ship_classes import METRES_PER_CRANE
from scenarios.line_ups.port_calls import PortCall
from scenarios.line_ups.rows import Row
from terminal.model.quays import Quay

_HOUR = timedelta(hours=1)
_CRANES_WITHOUT_LENGTH = 3
_PLACE = ("berth", "from_m", "cranes")
_TOLD = (*_PLACE, "start", "end")


def usual_stay_h(scenario: Scenario) -> float | None:
    """The mean over the scenario's classes, if they tell."""
    stays_h = [own.mean_handling_hours for own in scenario.ship_classes if own.mean_handling_hours]
    return fmean(stays_h) if stays_h else None


@dataclass
class Update:
    """One file's news. The lists gather the calls that the user should hear about."""

    scenario: Scenario
    now: datetime
    presumed: set[str]
    """The calls that are taken to have berthed or sailed only because their time has come."""
    planned_at: datetime | None = None
    """When the file was made, if it is a plan of ours."""
    has_etas: bool = True
    has_starts: bool = True
    from_later: bool = False
    """Whether the file was saved after `now`, so that its status words are of no use."""
    usual_hours: float | None = None
    guessed_stays: list[str] = field(default_factory=list)
    unlisted: list[str] = field(default_factory=list)
    kept_locks: list[str] = field(default_factory=list)
    not_yet_here: list[str] = field(default_factory=list)
    never_berthed: list[str] = field(default_factory=list)

    def applied(self, row: Row, number: str, old: PortCall | None) -> PortCall:
        """Raises ValueError if the row gives too little for a call."""
        values: dict[str, Any] = dict(old or {}) | row.facts | {"call": number}
        if old and old.call in self.presumed:
            if self._tells_of_berthing(row, old):
                self.presumed.discard(old.call)
                values |= {"berthed": False, "sailed": False}
            elif row.end or row.hours or "moves" in row.facts:
                values["sailed"] = False
        values["arrival"] = self._arrival(row, old)
        values["has_eta"] = row.facts.get("has_eta", bool(row.arrival or (old and old.has_eta)))
        values["handling_hours"] = self.stay_hours(row, old) or self._guessed_hours(values)
        settled = values.get("berthed", False)
        told = values | self._told(row, values, old)
        told |= self._progress(row, told)
        binding = old and old.locked and old.start and "locked" not in row.facts and not told["berthed"]
        if settled and not (row.start_kind == "actual" or self.planned_at or self._has_berthed(row, told)):
            is_a_plan = row.start or row.status == "due"
            told |= {name: values[name] for name in ("arrival", "start", *(_PLACE if is_a_plan else ()))}
        elif binding and any(told[name] != values[name] for name in ("berth", "from_m", "start")):
            self.kept_locks.append(number)
            told |= {name: values[name] for name in _TOLD}
        if told["berthed"] and not self.planned_at:
            told["arrival"] = min(told["arrival"], told["start"])
        if told.get("cranes") and not told.get("most_cranes") and not self.planned_at:
            usual = max(1, (told.get("length_m") or 0) // METRES_PER_CRANE)
            told["most_cranes"] = told["cranes"] if told["cranes"] > usual or not told["start"] else None
        if row.end and row.end <= self.now and not (told["start"] or row.end_kind or row.status):
            self.never_berthed.append(number)
        return PortCall.model_validate(told)

    def _tells_of_berthing(self, row: Row, old: PortCall) -> bool:
        """Whether the row has a word on it, be it a later ETA, or a blank beside an arrival."""
        if row.start or row.status:
            return True
        return bool(row.arrival and (self.has_starts or row.arrival > (old.start or old.arrival)))

    def _arrival(self, row: Row, old: PortCall | None) -> datetime:
        """Where no file has given an ETA, a berthing time shows when the ship can be there."""
        if row.arrival:
            return row.arrival
        if old and (self.has_etas or row.start in (None, old.start)):
            return old.arrival
        if not row.start:
            raise ValueError("it has no arrival time")
        ready = row.start - (self.scenario.port.approach_hours or 0) * _HOUR
        if old and old.has_eta:
            return min(old.arrival, ready) if row.start <= self.now else old.arrival
        return ready

    def stay_hours(self, row: Row, old: PortCall | None = None) -> float | None:
        """At speed 1. The file's own times say more than its moves do, but for a quay that counts cranes."""
        if row.hours:
            return row.hours
        if old and row.end and row.end == old.end and row.start in (None, old.start):
            return old.handling_hours
        begins = row.start or (old.start if old and old.berthed else row.arrival or (old and old.start))
        if row.end and begins and row.end > begins:
            berth = row.place.get("berth")
            speed = next((place.speed for place in self.scenario.places() if place.name == berth), 1.0)
            return (row.end - begins) / _HOUR * speed
        moves = row.facts.get("moves")
        if old:
            return old.handling_hours * (moves / old.moves if moves and old.moves else 1)
        return self._hours_for(moves, row) if moves else None

    def _hours_for(self, moves: float, row: Row) -> float:
        for ships in self.scenario.ship_classes:
            if ships.name == row.facts.get("ship_class") and ships.moves:
                return moves * ships.hours_per_move
        length_m = row.facts.get("length_m")
        usual = max(1, length_m // METRES_PER_CRANE) if length_m else _CRANES_WITHOUT_LENGTH
        cranes = int(row.place.get("cranes") or row.facts.get("most_cranes") or usual)
        quay = next(iter(self.scenario.continuous_quays()), Quay("", 0))._replace(speed=1.0)
        return quay.handling_min(0, moves, cranes) / 60

    def _guessed_hours(self, values: dict[str, Any]) -> float:
        own = [ships for ships in self.scenario.ship_classes if ships.name == values.get("ship_class")]
        hours = (own and own[0].mean_handling_hours) or self.usual_hours
        if not hours:
            raise ValueError("it has no handling time, no moves and no departure after its start")
        self.guessed_stays.append(values["call"])
        return hours

    def _told(self, row: Row, values: dict[str, Any], old: PortCall | None) -> dict[str, Any]:
        told = {name: values.get(name) for name in _TOLD}
        if row.place.get("berth", told["berth"]) != told["berth"]:
            told |= {"from_m": None, "cranes": None}
        told |= row.place
        if self.planned_at:
            return dict.fromkeys(_TOLD) | row.place | {"start": row.start, "end": row.end}
        start = told["start"] = row.start or told["start"]
        if row.end and start and row.end > start and (row.start or values.get("berthed") or not row.arrival):
            told["end"] = row.end
        elif old and old.start and old.end and start:
            longer = (old.end - old.start) * (values["handling_hours"] / old.handling_hours)
            told["end"] = start + longer
        return told

    def _has_berthed(self, row: Row, call: dict[str, Any]) -> bool:
        """Whether the row says so. A time that has come says so unless the file knows it for a plan."""
        if not row.start or row.start > self.now:
            return False
        status = "" if self.from_later else row.status
        if row.start_kind == "actual" or status in ("alongside", "sailed"):
            return True
        if status == "due" or row.start_kind == "planned":
            return False
        came: bool = call["arrival"] <= (row.start if row.start_kind and not status else self.now)
        if not came and not row.start_kind:
            self.not_yet_here.append(call["call"])
        return came

    def _progress(self, row: Row, call: dict[str, Any]) -> dict[str, Any]:
        """`berthed`, `sailed` and `cancelled`, with the times that they need."""
        if self.planned_at and row.status:
            return self._as_planned(row, call, self.planned_at)
        now, status = self.now, "" if self.from_later else row.status
        was_berthed, start, end = call.get("berthed", False), call["start"], call["end"]
        berthed = was_berthed or status in ("alongside", "sailed") or self._has_berthed(row, call)
        left = bool(row.end and row.end <= now)
        by_time = berthed and row.end_kind != "planned" and status not in ("alongside", "arrived")
        sailed = call.get("sailed", False) or status == "sailed"
        sailed |= left and (row.end_kind == "actual" or by_time)
        cancelled = row.status == "cancelled" or (call.get("cancelled", False) and not berthed)
        if cancelled:
            return {"berthed": False, "sailed": False, "cancelled": True}
        if berthed or sailed:
            start = min(start or call["arrival"], now)
            end = min(row.end or end or now, now) if sailed else end or row.end
            if not was_berthed and not status and "actual" not in (row.start_kind, row.end_kind):
                self.presumed.add(call["call"])
        return {
            "berthed": berthed or sailed,
            "sailed": sailed,
            "cancelled": False,
            "start": start,
            "end": end,
        }

    def _as_planned(self, row: Row, call: dict[str, Any], planned_at: datetime) -> dict[str, Any]:
        """A plan of ours says how things stood when it was made, and is taken to have been followed."""

        def has_come(time: datetime | None) -> bool:
            return time is not None and planned_at <= time <= self.now and planned_at < self.now

        berthed, sailed = row.status in ("alongside", "sailed"), row.status == "sailed"
        if row.status != "cancelled" and not sailed:
            berths = (
                not berthed and has_come(row.start) and call["berth"] and call["arrival"] <= call["start"]
            )
            sailed = bool(berthed or berths) and has_come(row.end)
            if berths or sailed:
                berthed = True
                self.presumed.add(call["call"])
        return {"berthed": berthed, "sailed": sailed, "cancelled": row.status == "cancelled"}
