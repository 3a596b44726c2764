"""The swarm's loop: particles, their personal bests, the global best, and restarts.

It knows nothing of ships. A kind of problem brings its own `Steps`, which say how a particle moves.
"""

import math
import random
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Generic, NamedTuple, Protocol, TypeVar

from optimizer.kernels.arrays import RecordArray
from optimizer.swarm.meter import Meter
from optimizer.swarm.parameters import STRICTNESS, SwarmParameters

Step = TypeVar("Step")
_by_score = attrgetter("score")


class Point(NamedTuple):
    """A position with its score: by how much it breaks the problem's limits, then its cost."""

    score: tuple[float, float]
    position: RecordArray


@dataclass
class Particle:
    """Where a particle is, and the best that it has met, which is None before its first step.

    Attributes:
        strictness: A factor on the penalty for broken limits. It grows while the particle's steps break some.
        generation: The turn of the restart that made the particle.
    """

    position: RecordArray
    best: Point | None = None
    strictness: float = 1.0
    generation: int = 0


class Steps(Protocol[Step]):
    """How particles move in one problem."""

    def choose(self, particle: Particle, swarm: "Swarm[Step]", meter: Meter) -> tuple[Step, float]:
        """A particle's next step, and the most work that it may take. Draw from `swarm.random` only."""
        ...

    def take(self, step: Step, meter: Meter) -> Point | None:
        """The best point met on a step, or None if the time ran out first. This may run on any thread."""
        ...

    def merged(self, kept: Point, offered: Point) -> Point:
        """A point that is at least as good as both."""
        ...


class Swarm(Generic[Step]):
    """A swarm whose particles all set out from one point.

    Several steps are under way at once, but they are chosen and taken in strictly in turn. So the course
    of the search does not depend on which thread is quicker, or on how many there are.
    """

    def __init__(
        self, steps: Steps[Step], start: Point, parameters: SwarmParameters, seed: int, threads: int = 1
    ) -> None:
        self.steps, self.best, self.parameters, self.threads = steps, start, parameters, threads
        self.random = random.Random(seed % 2**64)
        self.particles = [Particle(start.position) for _ in range(parameters.particles)]
        self.turn = self._generation = self._last_gain = 0
        self._best_since_restart: Point | None = None

    def run(self, meter: Meter, finished: Callable[[], bool] = bool, steps: float = math.inf) -> None:
        """Take steps until they or the budget run out, or `finished`, which is asked after each."""
        by_work = meter.deadline == math.inf
        depth = self.parameters.steps_under_way if by_work else self.threads + self.threads // 2
        self.particles += [Particle(self.best.position) for _ in range(depth - len(self.particles))]
        under_way: deque[tuple[Particle, Callable[[], tuple[Point | None, int]], int]] = deque()
        with ThreadPoolExecutor(self.threads) if self.threads > 1 else nullcontext() as pool:
            try:
                while not finished():
                    while len(under_way) < depth and steps > 0 and meter.progress() < 1:
                        particle = self.particles[self.turn % len(self.particles)]
                        step, work = self.steps.choose(particle, self, meter)
                        work = 1 + int(min(work, meter.work - meter.spent))
                        take = partial(self._take, step, work, meter)
                        under_way.append((particle, pool.submit(take).result if pool else take, work))
                        self.turn, steps, meter.spent = self.turn + 1, steps - 1, meter.spent + work
                    if not under_way:
                        return
                    particle, outcome, work = under_way.popleft()
                    point, spent = outcome()
                    meter.spent += spent - work
                    if point is not None:
                        self._learn(particle, point)
                    self._restart_if_stuck(meter)
                meter.stopped.set()
            except BaseException:
                meter.stopped.set()
                raise

    def attractor(self, personal_best: Point, meter: Meter) -> Point:
        """Draw the best to which a step pulls: the particle's own, or ever more often the swarm's."""
        first = self.parameters.social
        social = self.parameters.sharing and self.random.random() < first + (1 - first) * meter.progress()
        return self.leader if social else personal_best

    @property
    def leader(self) -> Point:
        """The best that the present particles follow."""
        return self._best_since_restart or self.best

    def adopt(self, point: Point) -> None:
        """Let the global best gain from a point that was found elsewhere."""
        self.best = self.steps.merged(self.best, point)

    def personal_bests(self) -> list[Point]:
        """Those of the particles that have moved, best first."""
        return sorted((particle.best for particle in self.particles if particle.best), key=_by_score)

    def new_seed(self) -> int:
        """A seed for the kernels of one step."""
        return int(self.random.random() * 2**53)

    def _take(self, step: Step, work: int, meter: Meter) -> tuple[Point | None, int]:
        own = Meter(work, meter.deadline, meter.stopped)
        return None if own.interrupted() else self.steps.take(step, own), own.spent

    def _learn(self, particle: Particle, point: Point) -> None:
        particle.position = point.position
        before = particle.best
        particle.best = point if before is None else self.steps.merged(before, point)
        factor = STRICTNESS.growth if point.score[0] else STRICTNESS.decay
        particle.strictness = min(STRICTNESS.most, max(STRICTNESS.least, particle.strictness * factor))
        leader = self.leader
        self.best = self._shared(self.best, particle.best, point)
        if particle.generation == self._generation > 0:
            self._best_since_restart = self._shared(self._best_since_restart or point, particle.best, point)
        if self.leader.score != leader.score:
            self._last_gain = self.turn

    def _shared(self, best: Point, personal_best: Point, point: Point) -> Point:
        """What becomes of a swarm's best after a particle's step."""
        merged = self.steps.merged(best, point) if self.parameters.sharing else best
        return personal_best if personal_best.score < merged.score else merged

    def _restart_if_stuck(self, meter: Meter) -> None:
        """New particles follow only each other, and so can settle elsewhere. The best of all still gains."""
        if meter.progress() > self.parameters.last_restart:
            self._generation, self._best_since_restart = -1, None
        elif self.turn - self._last_gain > self.parameters.patience:
            self._generation, self._best_since_restart, self._last_gain = self.turn, None, self.turn
            self.particles = [Particle(self.best.position, generation=self.turn) for _ in self.particles]
