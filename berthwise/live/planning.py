"""A plan for a line-up, by the very policy that a simulation judges."""

from dataclasses import replace
from datetime import datetime

from berthwise.live.changes import changes_between
from berthwise.live.judging import describe, waiting_in
from berthwise.live.plan import Plan, Waiting
from berthwise.live.port import Port
from berthwise.live.ranges import likely_starts
from berthwise.live.situation import Situation
from berthwise.live.state import State
from berthwise.live.told_times import slots_at_told_times, told_times
from berthwise.studies.cell import PolicyLike, choose_policies
from terminal.model.berths import Berth
from terminal.model.view import BerthState, Briefing, Ship, Slot, View
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.policies.paper.bookings import Bookings
from terminal.policies.paper.line_up import LineUpPlanner
from terminal.policies.protocol import require_placing
from terminal.policies.registry import PolicySpec


def make_plan(
    port: Port, state: State, now: datetime, policy: PolicyLike = "pso", seed: int | None = None
) -> Plan:
    """A slot for every ship that fits the port. Ships alongside and locked ships stay as they are."""
    before = Situation(port, state, now)
    spec, seed = _spec(port, policy, before.briefing), before.briefing.seed if seed is None else seed
    told = before.told | slots_at_told_times(before)
    locked = [told[ship] for ship in sorted(told) if before.calls[ship].locked]
    booked = Bookings(before.briefing, before.view, before.ships, locked)

    planner = LineUpPlanner(spec.create, spec.label, booked, told)
    slots = planner.plan(seed)
    after = Situation(
        port,
        _told_state(before, {own.ship: own for own in locked if own.ship not in before.told} | slots),
        now,
    )
    plan, ranges = describe(after), likely_starts(after, seed)
    calls = [
        call._replace(likely_from=likely[0], likely_until=likely[1])
        if (likely := ranges.get(call.call))
        else call
        for call in plan.calls
    ]
    waiting = plan.waiting | {"fcfs": waiting_in(before, [*locked, *planner.fcfs.values()])}
    warnings = plan.warnings + [
        f"Locked call '{before.calls[ship].call}' had no known place and time, so it was planned."
        for ship in slots
        if before.calls[ship].locked
    ]
    return replace(
        plan,
        calls=calls,
        changes=changes_between(before, after),
        waiting=waiting | _as_told(before, after),
        policy=spec.label,
        warnings=warnings,
    )


def prepare(port: Port, now: datetime, policy: PolicyLike = "pso") -> None:
    """Compile what a plan for this port will need."""
    briefing = port.briefing(now)[1]
    if compile_kernels := getattr(_spec(port, policy, briefing).factory(), "compile", None):
        compile_kernels(briefing)
    ship = Ship(0, "", 0, (60,))
    booked = Bookings(Briefing((Berth(""),)), View(0, (ship,), (), (BerthState(0, True),)), [ship], ())
    LineUpPlanner(FirstComeFirstServed, "fcfs", booked, {0: Slot(0, 0, 600, 660)}).plan(0)


def _spec(port: Port, policy: PolicyLike, briefing: Briefing) -> PolicySpec:
    (spec,) = choose_policies([policy], port.scenario.policies)
    require_placing(spec.factory(), spec.label, briefing)
    return spec


def _told_state(before: Situation, slots: dict[int, Slot]) -> State:
    """The state with these slots. A ship that fits nowhere loses the one that it had, unless it is locked."""
    state = before.told_state(slots.values())
    lost = {before.calls[ship].call for ship in (before.misfits.keys() & before.told) - before.locked}
    nowhere = dict.fromkeys(("berth", "from_m", "cranes", "start", "end"))
    calls = tuple(call.changed(**nowhere) if call.call in lost else call for call in state.calls)
    return State(calls=calls, closures=state.closures)


def _as_told(before: Situation, after: Situation) -> dict[str, Waiting]:
    """The waits in the line-up's own plan, feasible or not; and in ours for those ships, if fewer."""
    told = before.told | {ship: Slot(ship, -1, start, start) for ship, start in told_times(before).items()}
    ships = told.keys() & after.told
    if not ships:
        return {}
    waiting = {"line_up": waiting_in(before, (told[ship] for ship in ships))}
    if len(ships) < len(after.told):
        waiting["plan_same_ships"] = waiting_in(after, (after.told[ship] for ship in ships))
    return waiting
