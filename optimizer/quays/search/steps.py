"""How a particle moves among quay schedules.

A ship's start and place are real numbers, so a particle can move part of the way to a best. In a region of
the schedule it does so, which gives an order and a place for each ship there; annealing then settles the
region. Outside the region it takes the best as it is.
"""

import math
import random
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.randomness import RandomState, random_state
from optimizer.quays.moves import priority_list, ruin_and_recreate
from optimizer.quays.moves.layout import MOST_FREE
from optimizer.quays.options import fixed_stays, least_costs, scales_of, tabulate
from optimizer.quays.parameters import SEARCH
from optimizer.quays.problem import QuayProblem
from optimizer.quays.schedule import QuaySchedule
from optimizer.quays.search.merging import merged
from optimizer.quays.search.positions import options_of, point_of
from optimizer.quays.search.regions import pinned_around
from optimizer.swarm.meter import WORK_PER_CALL, Meter
from optimizer.swarm.particles import Particle, Point, Swarm


class Parts(NamedTuple):
    """Switches for measuring what each part of the method adds."""

    sharing: bool = True
    pulling: bool = True
    reordering: bool = True
    recreating: bool = True


class Step(NamedTuple):
    """A particle moves `pull` of the way to an attractor in the region of `ships`, and anneals that.

    Attributes:
        usable: Per quay, whether it belongs to the region.
        lag: That of a priority list to anneal first, or None for ruin and recreate alone.
    """

    position: RecordArray
    attractor: RecordArray
    pull: float
    ships: Integers
    usable: Integers
    lag: int | None
    temperature: float
    penalty: float
    seed: int


class QuaySteps:
    """Chooses and takes steps on one problem. `work` is about what all steps together will get."""

    def __init__(self, problem: QuayProblem, work: float, parts: Parts) -> None:
        self.table, self.parts, self._origin = tabulate(problem), parts, problem.origin
        self._fixed_stays, self._least = fixed_stays(problem), least_costs(self.table)
        self._fixed_cranes = np.array([quay.fixed_cranes for quay in problem.quays], np.int64)
        self._first = self.table.options[self.table.offsets[:-1]]
        self._scales = scales_of(self.table)
        self._penalty = SEARCH.penalty * self._scales.cost / self._scales.stay
        self._work_per_ship = work / len(problem.ships)
        self._by_place = bool(self.table.options["distance_cost"].any())

    def settle(self, schedule: QuaySchedule) -> Point:
        """The nearest valid point to a schedule. Ships that have no place in it go where they cost least."""
        options = options_of(self.table, schedule)
        new = options < 0
        earliest = np.where(
            new, 0, np.maximum(schedule.start - self._origin, self.table.options["ready"][options])
        )
        ships = np.lexsort((self._first["ready"], earliest, new))
        options[new] = self.table.offsets[1:][new] - 1
        lag = int(SEARCH.lag[1] * self._scales.stay)
        state = priority_list.new_list(ships, options[ships], schedule.from_cm[ships], self._fixed_stays, lag)
        state.trial["earliest"], state.trial["first_crane"] = (
            earliest[ships],
            schedule.first_crane[ships].clip(0),
        )
        priority_list.decode(self.table, state)
        position = priority_list.best_stays(state)[ships.argsort()]
        everywhere, unplaced = np.ones_like(self._fixed_cranes), ships[new[ships]]
        for first in range(0, len(unplaced), MOST_FREE):
            ships = unplaced[first : first + MOST_FREE]
            pinned = self._pinned(position, ships, everywhere, len(position) + len(self._fixed_stays))
            position["option"][ships] = -1
            position[ships] = self._lay_out(
                position[ships], ships, pinned, self._penalty, random_state(0)
            ).best
        return point_of(position)

    def choose(self, particle: Particle, swarm: Swarm[Step], meter: Meter) -> tuple[Step, float]:
        """A particle's first step takes the largest region. A backlog calls for the priority list."""
        draws = swarm.random
        attractor = swarm.attractor(particle.best, meter).position if particle.best else particle.position
        ships, usable = self._some_quays(attractor, draws)
        middle = draws.randrange(len(ships))
        around = ships[max(0, middle - MOST_FREE) : middle + MOST_FREE]
        backlog = (attractor["start"][around] - self._first["ready"][around]).mean() / self._scales.stay
        share = SEARCH.list_share * min(1, backlog) * (self.parts.reordering and not self._by_place)
        by_list = draws.random() < share or not self.parts.recreating
        kind = SEARCH.reorder if by_list else SEARCH.recreate
        size = int(_within(kind.ships, draws)) if particle.best else kind.ships[1]
        first = max(0, min(len(ships) - size, middle - size // 2))
        ships = ships[first : first + size]
        longest = max(kind.work_per_ship, self._work_per_ship / SEARCH.rounds)
        work = min(_within((kind.work_per_ship, longest), draws), self._work_per_ship / SEARCH.fewest_rounds)
        temperature = _within(kind.temperature, draws) * min(1, math.sqrt(work / kind.work_per_ship))
        lag = int(_within(SEARCH.lag, draws) * self._scales.stay) if by_list else None
        pull = draws.random() if self.parts.pulling else 1.0
        penalty = self._penalty * particle.strictness
        step = Step(
            particle.position, attractor, pull, ships, usable, lag, temperature, penalty, swarm.new_seed()
        )
        return step, work * len(ships)

    def take(self, step: Step, meter: Meter) -> Point:
        """The best point of a step's second half."""
        position, ships, state = step.attractor.copy(), step.ships, random_state(step.seed)
        pinned = self._pinned(position, ships, step.usable, SEARCH.pinned)
        own = step.position if step.pull < 1 else position
        ships = ships[
            _towards(own["start"][ships], position["start"][ships], step.pull).argsort(kind="stable")
        ]
        stays, temperature = position[ships], step.temperature
        meter.spent += 2000 + len(position)
        if step.lag is None:
            stays["option"][
                (own["start"][ships] != stays["start"]) | (own["option"][ships] != stays["option"])
            ] = -1
        else:
            polishes = len(ships) <= MOST_FREE and self.parts.recreating
            part = meter.part(1 - SEARCH.polish_share * polishes)
            places = _towards(own["x"][ships], stays["x"], step.pull)
            ships, stays = self._reorder(step, ships, stays["option"], places, pinned, state, part)
            meter.spent += part.spent
            position[ships], temperature = stays, 2 * SEARCH.recreate.last_temperature
            if not polishes:
                return point_of(position)
        annealing, part = self._lay_out(stays, ships, pinned, step.penalty, state), meter.part()
        moves, forgets = 1 + int(min(WORK_PER_CALL, part.work / 6) / 100), step.lag is None
        while (progress := part.progress()) < 1:
            if forgets and progress > SEARCH.forgetting:
                annealing.score[:], forgets = np.inf, False
            heat = self._scales.cost * part.geometric(temperature, SEARCH.recreate.last_temperature)
            part.spent += ruin_and_recreate.anneal(self.table, annealing, heat, moves, self._scales, state)
        meter.spent += part.spent
        position[ships] = annealing.best
        return point_of(position)

    def merged(self, kept: Point, offered: Point) -> Point:
        """The better parts of both points."""
        return point_of(merged(kept.position, offered.position, self._fixed_cranes, self.table.changeover))

    def _some_quays(self, position: RecordArray, draws: random.Random) -> tuple[Integers, Integers]:
        """A few quays, mostly those that one ship could use. Returns their ships by start, and the quays."""
        ships, usable = position["start"].argsort(kind="stable"), np.ones_like(self._fixed_cranes)
        if len(usable) <= SEARCH.most_quays:
            return ships, usable
        ship = draws.randrange(len(ships))
        options = self.table.options[self.table.offsets[ship] : self.table.offsets[ship + 1]]
        others = draws.choices(
            options["quay"].tolist(), (1 / options["handling"] ** 2.0).tolist(), k=SEARCH.most_quays - 2
        )
        usable[:] = 0
        usable[[position["quay"][ship], *others, draws.randrange(len(usable))]] = 1
        return ships[usable[position["quay"][ships]] > 0], usable

    def _pinned(self, position: RecordArray, ships: Integers, usable: Integers, most: int) -> RecordArray:
        stays = np.concatenate([position, self._fixed_stays], dtype=position.dtype)
        return pinned_around(stays, ships, usable, self.table.changeover, most)

    def _lay_out(
        self, stays: RecordArray, ships: Integers, pinned: RecordArray, penalty: float, state: RandomState
    ) -> ruin_and_recreate.Annealing:
        annealing = ruin_and_recreate.new_annealing(stays, len(pinned), self._least[ships], penalty)
        ruin_and_recreate.lay_out(self.table, annealing, ships, pinned, self._fixed_cranes, state)
        return annealing

    def _reorder(
        self,
        step: Step,
        ships: Integers,
        chosen: Integers,
        places: Integers,
        pinned: RecordArray,
        state: RandomState,
        meter: Meter,
    ) -> tuple[Integers, RecordArray]:
        """The ships in the best order found, and their stays. Each first aims for the nearer quay end."""
        options = self.table.options[chosen]
        ends = np.where(2 * places > options["low"] + options["high"], options["high"], options["low"])
        entries = priority_list.new_list(
            ships, chosen, np.where(options["distance_cost"] > 0, places, ends), pinned, step.lag or 0
        )
        priority_list.decode(self.table, entries)
        moves = 1 + int(min(WORK_PER_CALL, meter.work / 6) / len(ships))
        while meter.progress() < 1:
            heat = self._scales.cost * meter.geometric(step.temperature, SEARCH.reorder.last_temperature)
            meter.spent += priority_list.anneal(
                self.table, entries, heat, moves, step.penalty, self._scales.cost, state
            )
        return entries.best["ship"].copy(), priority_list.best_stays(entries)


def _within(limits: tuple[float, float], draws: random.Random) -> float:
    # Rounded, so that no machine's power function changes a decision.
    return limits[0] * round(math.pow(limits[1] / limits[0], draws.random()), 7)


def _towards(own: Integers, attractor: Integers, pull: float) -> Integers:
    return own + (pull * (attractor - own)).astype(np.int64)
