"""One epoch of `pso` in a port with a quay or a tide."""

from collections.abc import Collection, Iterable, Sequence

from optimizer.api import Budget, QuaySchedule
from optimizer.kernels.randomness import random_state
from optimizer.quay_api import prepare_search, search
from terminal.model.advice import advised_arrival_min
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.rules import Room, Timing
from terminal.model.view import Briefing, Decision, Mode, QuayState, Ship, Slot, Start, View
from terminal.policies.rolling.beliefs.eta_errors import eta_errors
from terminal.policies.rolling.beliefs.patience import Patience
from terminal.policies.rolling.options import PsoOptions
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.candidates import Candidates, start_of
from terminal.policies.rolling.quays.evaluation import Futures, Water, review_after_min
from terminal.policies.rolling.quays.fcfs_reference import QuayFcfsReference
from terminal.policies.rolling.quays.horizon import QuayHorizon, Starts, shortlist
from terminal.policies.rolling.quays.objective import problem_of, slots_of, warm_start
from terminal.policies.rolling.quays.promises import QuayPromises
from terminal.policies.rolling.quays.traffic import QuayGroup, QuayTraffic


class QuayPlanner:
    """The swarm plans each group of quays where a ship could start, and sampled futures choose the starts."""

    def __init__(self, options: PsoOptions, briefing: Briefing, patience: Patience | None = None) -> None:
        self._options, self._briefing = options, briefing
        self._traffic, self._fcfs = QuayTraffic(briefing), QuayFcfsReference(briefing)
        self._errors = eta_errors(briefing.eta_error_min, briefing.lookahead_min)
        self._water, self._promises = Water(briefing), QuayPromises(briefing, self._traffic)
        ships_alongside = len(briefing.berths) + sum(quay.length_m for quay in briefing.quays) / 250
        on_quays = parameters.PATIENCE_FCFS_WAITS, parameters.LEAST_PATIENCE_STAYS
        self._patience = patience or Patience(ships_alongside, *(on_quays if briefing.quays else ()))
        self._disruptions: tuple[Disruption, ...] = ()
        self._planned_min: dict[int, int] = {}
        self._earliest: dict[int, int] = {}

    def recall(self, told: Sequence[Slot], locked: Collection[int] = ()) -> None:
        """Set out from what ships were told before. The slots of the `locked` ships are binding."""
        self._promises.recall(told, locked)

    def decide(self, view: View) -> Decision:
        for ship, wait_min in self._fcfs.new_waits_min(view):
            self._patience.observe(ship, wait_min)
        ships = view.waiting + view.held + view.announced
        for ship in ships:
            self._traffic.row(ship)
        news, self._disruptions = view.disruptions != self._disruptions, view.disruptions
        room = Room(self._briefing, view) if view.waiting else None
        ready = {ship.id for ship in view.waiting if room and room.best_fit(ship)}
        labels = {
            self._traffic.label(ship)
            for ship in ships
            if news or ship.id in ready or self._is_stale(ship, view)
        }
        if not labels:
            return Decision()
        self._planned_min |= dict.fromkeys(labels, view.now_min)
        timing, groups = Timing(self._briefing, view.disruptions), self._traffic.groups(view.now_min)
        starts: list[Start] = []
        plan, reviews, self._earliest = [], [], {}
        for label in sorted(labels):
            horizon = self._horizon(view, timing, groups[label], label, ready)
            own, slots, review = self._plan(horizon, room or Room(self._briefing, view), bool(ready))
            starts += map(start_of, own)
            plan += slots
            reviews += [review] if review else []
        by_id = {ship.id: ship for ship in ships}
        turnaround = sum(
            by_id[slot.ship].weight * (slot.end_min - by_id[slot.ship].arrival_min) for slot in plan
        )
        advice = self._advice(view.now_min, by_id, plan) if self._briefing.advises_arrivals else None
        return Decision(starts, plan, turnaround / 60, min(reviews, default=None), advice)

    def _advice(self, now: int, ships: dict[int, Ship], plan: list[Slot]) -> dict[int, int]:
        """When ships should come. A steady plan's starts are often late, so the swarm's count too."""
        advice = {}
        for slot in plan:
            if (eta := ships[slot.ship].arrival_min) > now:
                start = min(slot.start_min, self._earliest.get(slot.ship, slot.start_min))
                spare = advised_arrival_min(self._briefing, now, start, eta) - eta
                advice[slot.ship] = eta + round(parameters.ADVISED_WAIT_SHARE * spare) if spare else now
        return advice

    def _is_stale(self, ship: Ship, view: View) -> bool:
        """Whether the plan is old or there is none, or a freeze would find the ship without a slot."""
        freeze, now = self._briefing.freeze_min, view.now_min
        planned = self._planned_min.get(self._traffic.label(ship))
        oldest_min = self._briefing.replan_every_min * (1 if freeze else parameters.OLDEST_PLAN_REPLANS)
        if planned is None or now - planned >= oldest_min:
            return True
        return bool(freeze) and ship.arrival_min <= now + freeze and ship.id not in self._promises.told

    def _horizon(
        self, view: View, timing: Timing, group: QuayGroup, label: int, ready: set[int]
    ) -> QuayHorizon:
        now, most = view.now_min, parameters.HORIZON_WAITING + int(group.alongside)
        waiting, held, announced = (
            [ship for ship in ships if self._traffic.label(ship) == label]
            for ships in (view.waiting, view.held, view.announced)
        )
        at_anchor = len(waiting) + len(held)
        if at_anchor > most:
            lists = (
                shortlist(waiting + held, most, now),
                shortlist([s for s in waiting if s.id in ready], 6, now),
            )
            chosen = {ship.id for ships in lists for ship in ships}
            waiting, held = (
                [ship for ship in ships if ship.id in chosen or self._promises.is_frozen(ship, now)]
                for ships in (waiting, held)
            )
        del announced[
            parameters.HORIZON_ANNOUNCED + int(parameters.HORIZON_ANNOUNCED_PER_SHIP * group.alongside) :
        ]
        hours = self._options.patience_hours
        patience = self._patience.minutes(group.stay_min) if hours is None else 60 * hours
        ships = waiting + held + announced, len(waiting), at_anchor - len(waiting) - len(held)
        horizon = QuayHorizon(self._briefing, view, timing, group, *ships, patience, self._promises.told, {})
        horizon.frozen.update(self._promises.frozen_slots(horizon))
        return horizon

    def _plan(
        self, horizon: QuayHorizon, room: Room, can_start: bool
    ) -> tuple[Starts, list[Slot], int | None]:
        """What starts now, every ship's slot, and when to look again if a ship is kept waiting."""
        now, candidates = horizon.view.now_min, Candidates(horizon, room)
        share = min(1.0, max(parameters.LEAST_WORK_SHIPS, len(horizon.ships)) / parameters.FULL_WORK_SHIPS)
        work = int(share * parameters.WORK_PER_MOVE * self._options.moves)
        searches = (
            can_start or not horizon.told or self._briefing.freeze_min or self._briefing.advises_arrivals
        )
        plans = self._search(horizon, work) if searches else [[]]
        starts = candidates.of_plan(plans[0])
        self._earliest |= {slot.ship: slot.start_min for slot in plans[0]}
        if can_start and self._options.futures and self._options.objective == "robust":
            starts = self._choose(horizon, candidates, plans)
        review = now + review_after_min(horizon) if candidates.leaves_room(starts) else None
        return starts, self._promises.publish(horizon, starts, {slot.ship: slot for slot in plans[0]}), review

    def _search(self, horizon: QuayHorizon, work: int) -> list[list[Slot]]:
        """The swarm's best schedules for the ships that are not frozen."""
        timetable, free = horizon.timetable(), []
        for ship in horizon.ships:
            if slot := horizon.frozen.get(ship.id):
                timetable.add(ship, slot)
            else:
                free.append(ship)
        if not free:
            return [[]]
        errors = self._errors if self._options.objective == "robust" else None
        problem = problem_of(horizon, free, timetable.stays, errors)
        seed = self._briefing.seed + horizon.view.now_min
        result = search(problem, Budget(work=work), seed=seed, start=warm_start(free, horizon.told))
        return [slots_of(horizon, free, schedule) for schedule in _distinct(result.alternatives)]

    def _choose(self, horizon: QuayHorizon, candidates: Candidates, plans: list[list[Slot]]) -> Starts:
        """The candidate that does best on futures.

        After its starts, each is left to the dispatch rule. The swarm's best also enters with the ships that
        it serves next, since the rule would miss the point of a plan that keeps a stretch free for long.
        """
        futures, now = Futures(horizon, self._traffic, self._errors, self._water), horizon.view.now_min
        choices = candidates.variants(plans, futures.priority_order())
        if len(choices) == 1:
            return choices[0]
        until = now + parameters.SEQUENCE_STAYS * horizon.reach_min
        following = [slot for slot in plans[0] if now < slot.start_min <= until]
        frozen = [slot for slot in horizon.frozen.values() if slot.start_min > now]
        sequences: list[Sequence[Slot]] = [(*starts, *frozen) for starts in choices]
        if following:
            choices.insert(0, choices[0])
            sequences.insert(0, (*sequences[0], *following))
        random = random_state(~(self._briefing.seed + now))
        most = int(parameters.MORE_FUTURES * self._options.futures)
        return choices[futures.best(sequences, most, random, self._promises.told_place_stays)]


def _distinct(schedules: Sequence[QuaySchedule]) -> Iterable[QuaySchedule]:
    return {
        own.start.tobytes() + own.from_cm.tobytes() + own.quay.tobytes(): own for own in schedules
    }.values()


def compile_kernels() -> None:
    """Compile the kernels, by taking a planner through an epoch with a choice."""
    prepare_search()
    ships = tuple(Ship(own, "", 0, (), length_m=200, modes=(Mode(0, 0, 60 + own),)) for own in range(2))
    planner = QuayPlanner(PsoOptions(), Briefing((), quays=(Quay("", 300),)))
    planner.decide(View(0, ships, (), (), quays=(QuayState(0),)))
