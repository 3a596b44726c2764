"""A state as it stands, and what it would mean to give one ship another place or time."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, NamedTuple

from berthwise.live.caveats import caveats
from berthwise.live.conflicts import obstacles
from berthwise.live.plan import Plan, PlannedCall, Remark, Waiting
from berthwise.live.situation import Situation
from terminal.errors import InputError
from terminal.model.advice import SLOWEST_SPEED_SHARE, advised_arrival_min
from terminal.model.view import Slot


class Verdict(NamedTuple):
    """Whether a ship may lie there, the calls that are in its way, and how long it would wait."""

    allowed: bool
    reasons: list[str]
    others: list[str]
    berth: str
    from_m: float | None
    cranes: int | None
    start: datetime
    end: datetime
    wait_h: float
    wait_change_h: float | None

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"start": self.start.isoformat(), "end": self.end.isoformat()}


def describe(situation: Situation) -> Plan:
    """The plan that the ships have been told, with its conflicts. Nothing is replanned."""
    slots = situation.alongside | situation.told
    stays, conflicts = list(slots.values()), []
    for number, call in enumerate(situation.calls):
        if number in situation.misfits:
            conflicts.append(Remark(call.call, situation.misfits[number]))
        elif call.locked and number not in slots:
            conflicts.append(Remark(call.call, "it is locked, but has no known place and time"))
        for reason, other in obstacles(situation, slots[number], stays) if number in slots else ():
            conflicts.append(
                Remark(call.call, reason, None if other is None else situation.calls[other].call)
            )
    calls = [_planned(situation, number, slots.get(number)) for number in range(len(situation.calls))]
    calls.sort(key=lambda call: (call.start is None, call.start or call.arrival, call.call))
    waiting = {"plan": waiting_in(situation, situation.told.values())}
    return Plan(
        situation.port.name,
        situation.now,
        situation.state,
        calls,
        conflicts,
        waiting,
        warnings=situation.warnings + caveats(situation),
    )


def judge(
    situation: Situation,
    call: str,
    berth: str,
    from_m: float | None,
    start: datetime,
    cranes: int | None = None,
) -> Verdict:
    """Without `cranes`, a ship keeps those that it was told, or else takes the most that are free."""
    number = situation.ids.get(call)
    if number is None:
        raise InputError(f"call '{call}' is not in the plan")
    if berth not in situation.place_ids:
        raise InputError(f"the port has no {situation.port.scenario.place_word} '{berth}'")
    slots = situation.alongside | situation.told
    before, ship = slots.get(number), situation.ships[number]
    choices = [mode.cranes for mode in reversed(ship.modes) if mode.quay == situation.place_ids[berth]]
    tries = []
    for count in [cranes] if cranes else [before.cranes] if before and before.cranes else choices or [0]:
        slot = situation.slot(number, berth, from_m, start, count)
        if slot is None:
            raise InputError(f"call '{call}' needs a length and a metre mark to lie at quay '{berth}'")
        if before and number in situation.alongside:
            slot = slot._replace(end_min=max(before.end_min, slot.start_min + 1))
        tries.append((slot, obstacles(situation, slot, slots.values())))
    slot, found = min(tries, key=lambda own: len(own[1]))
    return Verdict(
        not found,
        [obstacle.reason for obstacle in found],
        [situation.calls[obstacle.other].call for obstacle in found if obstacle.other is not None],
        berth,
        slot.from_m,
        slot.cranes or None,
        situation.time(slot.start_min),
        situation.time(slot.end_min),
        _wait_h(situation, slot),
        round(_wait_h(situation, slot) - _wait_h(situation, before), 2) if before else None,
    )


def waiting_in(situation: Situation, slots: Iterable[Slot]) -> Waiting:
    """The waits in these slots, from each ship's ETA."""
    waits = [_wait_h(situation, slot) for slot in slots]
    return Waiting(len(waits), round(sum(waits) / max(1, len(waits)), 2), max(waits, default=0.0))


def _wait_h(situation: Situation, slot: Slot) -> float:
    return round(max(0, slot.start_min - situation.ships[slot.ship].arrival_min) / 60, 2)


def _planned(situation: Situation, number: int, slot: Slot | None) -> PlannedCall:
    call = situation.calls[number]
    state: Literal["alongside", "waiting", "expected"]
    state = "alongside" if call.berthed else "waiting" if call.arrival <= situation.now else "expected"
    own = call.arrival, call.locked, call.arrival, call.length_m, call.draft_m
    planned = PlannedCall(call.call, call.vessel, state, None, None, None, None, None, *own, None)
    if slot is None:
        return planned._replace(start=call.start, end=call.end) if call.berthed else planned
    return planned._replace(
        berth=situation.briefing.places[slot.berth].name,
        from_m=slot.from_m,
        cranes=slot.cranes or None,
        start=situation.time(slot.start_min),
        end=situation.time(slot.end_min),
        arrive_at=_advised(situation, slot) if state == "expected" else call.arrival,
        wait_h=_wait_h(situation, slot),
    )


def _advised(situation: Situation, slot: Slot) -> datetime:
    """No later than the ship can make it by slowing down."""
    now, ship, scenario = situation.now_min, situation.ships[slot.ship], situation.port.scenario
    shares = [own.slowest_speed_share for own in scenario.ship_classes if own.name == ship.ship_class]
    slowest = next(filter(None, shares), scenario.terms.slowest_speed_share or SLOWEST_SPEED_SHARE)
    advised = advised_arrival_min(situation.briefing, now, slot.start_min, ship.arrival_min)
    return situation.time(min(advised, now + int((ship.arrival_min - now) / slowest)))
