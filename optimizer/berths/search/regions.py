"""The steps of a long search: each searches afresh a few berths from some time on.

Taking a step depends on nothing but the step, so steps can run side by side.
"""

import random
import threading
from dataclasses import dataclass, replace

import numpy as np

from optimizer.berths.bound.diving import Guide, dive
from optimizer.berths.moves.annealing import CHOICES, affinity_by_speed, fill_choices, try_moves
from optimizer.berths.moves.positions import SCORE, decode, encode
from optimizer.berths.moves.pulling import merge, pull
from optimizer.berths.moves.sequences import Sequences, new_sequences
from optimizer.berths.options import cost_scale, lateness_penalty
from optimizer.berths.parameters import ADJACENCY, LONG_SEARCH, Annealing
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import UNPLANNED
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.groups import GROUP
from optimizer.kernels.randomness import random_state
from optimizer.swarm.meter import WORK_PER_CALL, Meter
from optimizer.swarm.particles import Particle, Point, Swarm


@dataclass(frozen=True)
class Parts:
    """Switches for measuring what each part of the method adds."""

    sharing: bool = True
    annealing: bool = True
    diving: bool = True


@dataclass(frozen=True)
class Step:
    """A particle moves onto an attractor, and searches afresh the region of `berths` from the time `cut` on.

    Attributes:
        guide: If given, the region is rebuilt by a dive. Else its ships start from the particle's places.
        strictness: A factor on the penalty for lateness.
    """

    position: RecordArray
    attractor: RecordArray
    berths: Integers
    cut: int
    guide: Guide | None
    affinity: Reals
    annealing: Annealing
    strictness: float
    seed: int


class RegionSteps:
    """Chooses and takes steps on one problem, with working memory for each thread."""

    def __init__(self, problem: Problem, options: RecordArray, parts: Parts) -> None:
        self.options, self.parts = options, parts
        self.by_speed = affinity_by_speed(options)
        squared = self.by_speed * self.by_speed
        self.affinity = squared * squared
        self.guide: Guide | None = None
        self.ordered_guide: Guide | None = None
        self.scale = cost_scale(options)
        self.penalty = lateness_penalty(options, self.scale)
        self.order = problem.arrival.argsort(kind="stable")
        self._memory = threading.local()

    def follow(self, guide: Guide | None) -> None:
        """From now on, dive with this guide, and prefer the berths that it leaves each ship."""
        if guide is None or not self.parts.diving:
            return
        if guide.ordered:
            self.ordered_guide = guide
            return
        self.guide = guide
        self.affinity = 1 / LONG_SEARCH.guided_affinity * self.by_speed
        self.affinity[guide.grid.arcs["ship"], guide.grid.berths()] *= LONG_SEARCH.guided_affinity

    def choose(self, particle: Particle, swarm: Swarm[Step], meter: Meter) -> tuple[Step, float]:
        """A particle's first step searches the whole schedule, and its later ones a region."""
        dives = swarm.random.random() < LONG_SEARCH.dive_share or not self.parts.annealing or swarm.turn < 2
        guide = self.guide if dives else None
        if guide and self.ordered_guide and swarm.random.random() < ADJACENCY.dive_share:
            guide = self.ordered_guide
        annealing = LONG_SEARCH.after_dive if guide else LONG_SEARCH.without_dive
        most_work = (
            ADJACENCY.most_work_per_ship if guide and guide.ordered else LONG_SEARCH.most_work_per_ship
        )
        if particle.best is None:
            step = self.whole(particle.position, guide, annealing, particle.strictness, swarm.new_seed())
            return step, most_work * len(self.options)
        attractor = swarm.attractor(particle.best, meter).position
        berths = self._related_berths(attractor, swarm.random)
        starts = np.sort(attractor["start"][np.isin(attractor["berth"], berths)])
        kept = int(len(starts) * max(0.0, swarm.random.uniform(*LONG_SEARCH.kept_share)))
        step = self.whole(particle.position, guide, annealing, particle.strictness, swarm.new_seed())
        step = replace(step, attractor=attractor, berths=berths, cut=int(starts[kept]) if kept else 0)
        return step, most_work * (len(starts) - kept)

    def whole(
        self, position: RecordArray, guide: Guide | None, annealing: Annealing, strictness: float, seed: int
    ) -> Step:
        """A step whose region is the whole schedule."""
        annealing = annealing._replace(moves=annealing.moves * self.parts.annealing)
        berths = np.arange(self.options.shape[1])
        return Step(position, position, berths, 0, guide, self.affinity, annealing, strictness, seed)

    def settle(self, position: RecordArray) -> Point:
        """The schedule that a position stands for."""
        return self._point(self._decode(position, 0), position)

    def merged(self, kept: Point, offered: Point) -> Point:
        """The better parts of both points."""
        position = np.empty_like(kept.position)
        groups = np.empty(len(position), GROUP)
        merge(self._decode(kept.position, 0), self._decode(offered.position, 1), groups, position)
        # Rounding, or a ship that takes no time, can spoil a merge.
        return min(self.settle(position), offered, kept, key=lambda point: point.score)

    def take(self, step: Step, meter: Meter) -> Point | None:
        """The best point met on a step, or None if the time ran out before there was one."""
        state = random_state(step.seed)
        position = step.position.copy()
        pull(position, step.attractor, step.berths, step.cut)
        in_region = np.zeros(self.options.shape[1], np.bool_)
        in_region[step.berths] = True
        ships = np.flatnonzero(in_region[step.attractor["berth"]])
        released = ships[step.attractor["start"][ships] >= step.cut]
        meter.spent += 2000 + 5 * len(position)
        if step.guide is not None:
            position["berth"][released] = UNPLANNED
            part = meter.part(0.8)
            dive(self.options, step.guide, position, step.berths, state, part)
            meter.spent += part.spent
        meter.spent += 8 * self.options.shape[1] * int((position["berth"] == UNPLANNED).sum())
        if meter.interrupted():
            return None
        sequences = self._decode(position, 0, step.strictness)
        best = self._point(sequences, position)
        # Inserted ships may have gone to other berths.
        in_region[best.position["berth"][released]] = True
        ships = np.flatnonzero(in_region[best.position["berth"]])
        choices = np.empty((len(position), CHOICES), np.int32)
        fill_choices(step.affinity, ships, np.flatnonzero(in_region), choices)
        annealing = meter.part(at_most=step.annealing.moves * len(released))
        moves = 1 + int(min(WORK_PER_CALL / 2, annealing.work / 16))
        while annealing.progress() < 1:
            temperature = self.scale * annealing.geometric(
                step.annealing.temperature, LONG_SEARCH.last_temperature
            )
            try_moves(self.options, sequences, ships, choices, state, temperature, moves)
            annealing.spent += moves
            cost, late, _ = sequences.totals[0].tolist()
            if (late, cost) <= best.score:
                best = self._point(sequences, position)
        meter.spent += annealing.spent
        return best

    def _related_berths(self, position: RecordArray, draws: random.Random) -> Integers:
        """Some berths whose ships could use each other's."""
        berths = self.options.shape[1]
        wanted = min(berths, int(draws.uniform(*LONG_SEARCH.region_berths)))
        chosen = [int(position["berth"][int(draws.random() * len(position))])]
        appeal = np.full(berths, 1e-9)
        while len(chosen) < wanted:
            appeal += self.affinity[position["berth"] == chosen[-1]].sum(axis=0)
            appeal[chosen] = 0
            running = (appeal * appeal).cumsum()
            chosen.append(int(running.searchsorted(draws.random() * running[-1], side="right")))
        return np.array(chosen)

    def _decode(self, position: RecordArray, which: int, strictness: float = 1.0) -> Sequences:
        if not hasattr(self._memory, "sequences"):
            self._memory.sequences = [new_sequences(*self.options.shape) for _ in range(2)]
        sequences: Sequences = self._memory.sequences[which]
        sequences.totals[0]["penalty"] = strictness * self.penalty
        decode(self.options, position, sequences, self.order)
        return sequences

    @staticmethod
    def _point(sequences: Sequences, like: RecordArray) -> Point:
        position, score = np.empty_like(like), np.empty(1, SCORE)
        encode(sequences, position, score[0])
        return Point(score[0].tolist(), position)
