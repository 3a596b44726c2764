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
from optimizer.kernels.randomness import random_state
from optimizer.quays.moves.layout import MOST_FREE
from optimizer.quays.options import fixed_stays, least_costs, scales_of, tabulate
from optimizer.quays.parameters import SEARCH
from optimizer.quays.problem import QuayProblem
from optimizer.quays.search.annealing import Annealer, Region
from optimizer.quays.search.merging import merged
from optimizer.quays.search.positions import point_of
from optimizer.quays.search.regions import pinned_around
from optimizer.swarm.meter import Meter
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
        reweighting: The power by which its first half favours long ships that are quick to handle.
    """

    position: RecordArray
    attractor: RecordArray
    pull: float
    ships: Integers
    usable: Integers
    lag: int | None
    reweighting: float
    temperature: float
    penalty: float
    seed: int


class QuaySteps:
    """Chooses and takes steps on one problem. `work` is about what all steps together will get."""

    def __init__(self, problem: QuayProblem, work: float, parts: Parts) -> None:
        self.table, self.parts, self.origin = tabulate(problem), parts, problem.origin
        self.fixed_stays = fixed_stays(problem)
        self.fixed_cranes = np.array([quay.fixed_cranes for quay in problem.quays], np.int64)
        self.first = self.table.options[self.table.offsets[:-1]]
        self.scales = scales_of(self.table)
        self.annealer = Annealer(self.table, least_costs(self.table), self.fixed_cranes, self.scales)
        self.penalty = SEARCH.penalty * self.scales.cost / self.scales.stay
        self._work_per_ship = work / len(problem.ships)
        self._ease = min(1.0, self._work_per_ship / SEARCH.ample_work_per_ship)
        self._by_place = bool(self.table.options["distance_cost"].any())

    def choose(self, particle: Particle, swarm: Swarm[Step], meter: Meter) -> tuple[Step, float]:
        """A particle's first step takes the largest region. A backlog calls for the priority list."""
        draws = swarm.random
        attractor = swarm.attractor(particle.best, meter).position if particle.best else particle.position
        ships, usable = self._some_quays(attractor, draws)
        middle = draws.randrange(len(ships))
        around = ships[max(0, middle - MOST_FREE) : middle + MOST_FREE]
        backlog = (attractor["start"][around] - self.first["ready"][around]).mean() / self.scales.stay
        share = (
            SEARCH.list_share * self._ease * min(1, backlog) * (self.parts.reordering and not self._by_place)
        )
        by_list = draws.random() < share or not self.parts.recreating
        kind = SEARCH.reorder if by_list else SEARCH.recreate
        size = int(_within(kind.ships, draws)) if particle.best else kind.ships[1]
        first = max(0, min(len(ships) - size, middle - size // 2))
        ships = ships[first : first + size]
        longest = max(kind.work_per_ship, self._work_per_ship / SEARCH.rounds)
        most = max(self._work_per_ship / SEARCH.fewest_rounds, SEARCH.shortest_step / len(ships))
        work = min(_within((kind.work_per_ship, longest), draws), most)
        longest_wait = (attractor["start"][ships] - self.first["ready"][ships]).max() / self.scales.stay
        temperature = _within(kind.temperature, draws) * min(1, math.sqrt(work / kind.work_per_ship))
        reweights = not by_list and draws.random() < SEARCH.reweighting_share * self._ease * min(1, backlog)
        return Step(
            position=particle.position,
            attractor=attractor,
            pull=min(1.0, draws.random() / (self._ease or 1)) if self.parts.pulling else 1.0,
            ships=ships,
            usable=usable,
            lag=int(_within(SEARCH.lag, draws) * self.scales.stay) if by_list else None,
            reweighting=SEARCH.reweighting * draws.random() * reweights,
            temperature=temperature * max(1, min(longest_wait, SEARCH.hottest * self._ease)),
            penalty=self.penalty * particle.strictness,
            seed=swarm.new_seed(),
        ), work * len(ships)

    def take(self, step: Step, meter: Meter) -> Point:
        """The best point of a step's second half."""
        position, state = step.attractor.copy(), random_state(step.seed)
        pinned = self.pinned_for(position, step.ships, step.usable, SEARCH.pinned)
        own = (step.position if step.pull < 1 else position)[step.ships]
        order = _towards(own["start"], position["start"][step.ships], step.pull).argsort(kind="stable")
        region = Region(step.ships[order], position[step.ships[order]], pinned, step.penalty, state)
        own, stays, last = own[order], region.stays, SEARCH.recreate.last_temperature
        meter.spent += 2000 + len(position) + 20 * len(own)
        if step.lag is None:
            stays["option"][(own["start"] != stays["start"]) | (own["option"] != stays["option"])] = -1
            middle = step.temperature / 2 if step.reweighting else math.sqrt(step.temperature * last)
            annealer = self.annealer.reweighted(step.reweighting) if step.reweighting else self.annealer
            annealer.recreate(region, step.temperature, middle, meter, 0.5)
            self.annealer.recreate(region, middle, last, meter)
        else:
            polishes = len(own) <= MOST_FREE and self.parts.recreating
            places, share = _towards(own["x"], stays["x"], step.pull), 1 - SEARCH.polish_share * polishes
            self.annealer.reorder(region, places, step.lag, step.temperature, meter, share)
            if polishes:
                self.annealer.recreate(region, 2 * last, last, meter)
        position[region.ships] = stays
        return point_of(position)

    def merged(self, kept: Point, offered: Point) -> Point:
        """The better parts of both points."""
        return point_of(merged(kept.position, offered.position, self.fixed_cranes, self.table.changeover))

    def _some_quays(self, position: RecordArray, draws: random.Random) -> tuple[Integers, Integers]:
        """A few quays, mostly those that one ship could use. Returns their ships by start, and the quays."""
        ships, usable = position["start"].argsort(kind="stable"), np.ones_like(self.fixed_cranes)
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

    def pinned_for(self, position: RecordArray, ships: Integers, usable: Integers, most: int) -> RecordArray:
        stays = np.concatenate([position, self.fixed_stays], dtype=position.dtype)
        return pinned_around(stays, ships, usable, self.table.changeover, most)


def _within(limits: tuple[float, float], draws: random.Random) -> float:
    # Rounded, so that no machine's power function changes a decision.
    return limits[0] * round(math.pow(limits[1] / limits[0], draws.random()), 7)


def _towards(own: Integers, attractor: Integers, pull: float) -> Integers:
    return own + (pull * (attractor - own)).astype(np.int64)
