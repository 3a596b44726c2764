"""The swarm: particles, their personal bests, the global best, and the choice of each step."""

import math
import random
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from optimizer.berths.bound.diving import Guide
from optimizer.berths.moves.annealing import affinity_by_speed
from optimizer.berths.moves.ejection import make_room
from optimizer.berths.moves.positions import result_of, schedule_of
from optimizer.berths.problem import Problem
from optimizer.berths.steps.regions import Point, Step, Stepper
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Result

_PARTICLES = 6
_STEPS_UNDER_WAY = 4  # with a budget of work, where it must not depend on the threads
_SOCIAL = 0.4  # the first chance that a step pulls to the global best, not the personal one; it rises to 1
_FEWEST_FOR_THREADS = 50  # ships; with fewer, steps are so short that threads wait for each other
_DIVE_SHARE = 0.7
_POLISH, _ANNEAL = (0.1, 200), (0.5, 1500)  # heat and moves per ship: after a dive, and without one
_REGION_BERTHS = (3, 10)
_CUTS = (-0.3, 0.7)  # the share of those berths' ships that stay in place; below 0 counts as 0
_MOST_WORK_PER_SHIP = 12_000
_PATIENCE = (20, 3)  # steps without a gain before a restart: so many, and so many more per berth
_LAST_RESTART = 0.9  # the share of the budget from which all particles follow the best of all again


@dataclass(frozen=True)
class Parts:
    """Switches for measuring what each part of the method adds."""

    sharing: bool = True
    annealing: bool = True
    diving: bool = True


@dataclass
class _Particle:
    position: RecordArray
    best: Point | None = None
    strictness: float = 1.0
    generation: int = 0


class Flight:
    """A swarm in flight.

    Several steps are under way at once, but they are chosen and taken in strictly in turn. So the course
    of the search does not depend on which thread is quicker, or on how many there are.
    """

    def __init__(
        self,
        problem: Problem,
        options: RecordArray,
        starts: list[RecordArray],
        seed: int,
        threads: int,
        parts: Parts,
    ) -> None:
        self.problem, self.threads, self.parts = (
            problem,
            threads if problem.ships >= _FEWEST_FOR_THREADS else 1,
            parts,
        )
        self.stepper = Stepper(problem, options)
        self.random = random.Random(seed % 2**64)
        self.affinity = self._by_speed = affinity_by_speed(options)
        self.guide: Guide | None = None
        self.best = min(map(self.stepper.settle, starts), key=lambda point: point.score)
        self.particles = [_Particle(self.best.position) for _ in range(_PARTICLES)]
        self.turn = self._generation = self._last_gain = 0
        self._best_since_restart: Point | None = None

    def follow(self, guide: Guide | None) -> None:
        """From now on, dive with this guide, and prefer the berths that it leaves each ship."""
        if guide is None or not self.parts.diving:
            return
        self.guide = guide
        self.affinity = 0.02 * self._by_speed
        self.affinity[guide.grid.arcs["ship"], guide.grid.berths()] *= 50

    def warm_up(self, meter: Meter) -> None:
        """Anneal the global best briefly."""
        step = self._whole_step(self.best.position, None, _ANNEAL[0], 150, 1.0)
        if (point := self.stepper.take(step, meter)) is not None:
            self.best = self.stepper.merged(self.best, point)

    def meet_windows(self, meter: Meter) -> None:
        """If ships are late in the global best, seek a position in which none is."""
        if self.best.score[0]:
            seed = int(self.random.random() * 2**53)
            found = make_room(self.stepper.options, self.best.position, self._by_speed, seed, meter)
            if found is not None:
                self.adopt(found)

    def adopt(self, position: RecordArray) -> None:
        """Let the global best gain from a position that was found elsewhere."""
        self.best = self.stepper.merged(self.best, self.stepper.settle(position))

    def fly(self, meter: Meter, finished: Callable[[], bool], steps: float = math.inf) -> None:
        """Take steps until they or the budget run out, or `finished`, which is asked after each."""
        depth = _STEPS_UNDER_WAY if meter.deadline == math.inf else self.threads + self.threads // 2
        self.particles += [_Particle(self.best.position) for _ in range(depth - len(self.particles))]
        under_way: deque[tuple[_Particle, Future[tuple[Point | None, int]], int]] = deque()
        with ThreadPoolExecutor(self.threads) as pool:
            try:
                while not finished():
                    while len(under_way) < depth and steps > 0 and meter.progress() < 1:
                        particle = self.particles[self.turn % len(self.particles)]
                        step, work = self._choose(particle, meter)
                        work = 1 + int(min(work, meter.work - meter.spent))
                        under_way.append((particle, pool.submit(self._take, step, work, meter), work))
                        self.turn, steps, meter.spent = self.turn + 1, steps - 1, meter.spent + work
                    if not under_way:
                        return
                    particle, future, work = under_way.popleft()
                    point, spent = future.result()
                    meter.spent += spent - work
                    if point is not None:
                        self._learn(particle, point)
                    self._restart_if_stuck(meter)
                meter.stopped.set()
            except BaseException:
                meter.stopped.set()
                raise

    def result(self) -> Result:
        """The global best, with the personal bests as alternatives."""
        bests = sorted((p.best for p in self.particles if p.best is not None), key=lambda point: point.score)
        alternatives = [schedule_of(self.problem, point.position) for point in [self.best, *bests]]
        return replace(result_of(self.problem, self.best.position), alternatives=alternatives)

    def _take(self, step: Step, work: int, meter: Meter) -> tuple[Point | None, int]:
        own = Meter(work, meter.deadline, meter.stopped)
        return None if own.interrupted() else self.stepper.take(step, own), own.spent

    def _learn(self, particle: _Particle, point: Point) -> None:
        particle.position = point.position
        before = particle.best
        particle.best = point if before is None else self.stepper.merged(before, point)
        particle.strictness = min(1e6, max(0.3, particle.strictness * (2.0 if point.score[0] else 0.8)))
        leader = self._leader()
        self.best = self._shared(self.best, particle.best, point)
        if particle.generation == self._generation > 0:
            self._best_since_restart = self._shared(self._best_since_restart or point, particle.best, point)
        if self._leader().score != leader.score:
            self._last_gain = self.turn

    def _shared(self, best: Point, personal_best: Point, point: Point) -> Point:
        """What becomes of a swarm's best after a particle's step."""
        merged = self.stepper.merged(best, point) if self.parts.sharing else best
        return min(merged, personal_best, key=lambda own: own.score)

    def _leader(self) -> Point:
        """The best to which particles are pulled."""
        return self._best_since_restart or self.best

    def _restart_if_stuck(self, meter: Meter) -> None:
        """New particles follow only each other, and so can settle elsewhere. The best of all still gains."""
        if meter.progress() > _LAST_RESTART:
            self._generation, self._best_since_restart = -1, None
        elif self.turn - self._last_gain > _PATIENCE[0] + _PATIENCE[1] * self.problem.berths:
            self._generation, self._best_since_restart, self._last_gain = self.turn, None, self.turn
            self.particles = [_Particle(self.best.position, generation=self.turn) for _ in self.particles]

    def _choose(self, particle: _Particle, meter: Meter) -> tuple[Step, float]:
        """A particle's next step, and the most work that it may take."""
        guide = (
            self.guide
            if self.random.random() < _DIVE_SHARE or not self.parts.annealing or self.turn < 2
            else None
        )
        heat, moves = _POLISH if guide else _ANNEAL
        if particle.best is None:
            step = self._whole_step(particle.position, guide, heat, moves, particle.strictness)
            return step, _MOST_WORK_PER_SHIP * self.problem.ships
        social = self.parts.sharing and self.random.random() < _SOCIAL + (1 - _SOCIAL) * meter.progress()
        attractor = (self._leader() if social else particle.best).position
        berths = self._related_berths(attractor)
        starts = np.sort(attractor["start"][np.isin(attractor["berth"], berths)])
        skipped = int(len(starts) * max(0.0, self.random.uniform(*_CUTS)))
        step = self._whole_step(particle.position, guide, heat, moves, particle.strictness)
        step = replace(step, attractor=attractor, berths=berths, cut=int(starts[skipped]) if skipped else 0)
        return step, _MOST_WORK_PER_SHIP * (len(starts) - skipped)

    def _whole_step(
        self, position: RecordArray, guide: Guide | None, heat: float, moves: int, strictness: float
    ) -> Step:
        berths, seed = np.arange(self.problem.berths), int(self.random.random() * 2**53)
        moves *= self.parts.annealing
        return Step(position, position, berths, 0, guide, self.affinity, heat, moves, strictness, seed)

    def _related_berths(self, position: RecordArray) -> Integers:
        """Some berths whose ships could use each other's."""
        wanted = min(self.problem.berths, int(self.random.uniform(*_REGION_BERTHS)))
        chosen = [int(position["berth"][int(self.random.random() * len(position))])]
        appeal = np.full(self.problem.berths, 1e-9)
        while len(chosen) < wanted:
            appeal += self.affinity[position["berth"] == chosen[-1]].sum(axis=0)
            appeal[chosen] = 0
            running = (appeal * appeal).cumsum()
            chosen.append(int(running.searchsorted(self.random.random() * running[-1], side="right")))
        return np.array(chosen)
