"""One step of one particle. It depends on nothing but its arguments, so steps can run side by side."""

import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.diving import Guide, dive
from optimizer.berths.moves.annealing import CHOICES, fill_choices, try_moves
from optimizer.berths.moves.positions import SCORE, decode, encode
from optimizer.berths.moves.pulling import GROUP, merge, pull
from optimizer.berths.moves.sequences import Sequences, new_sequences
from optimizer.berths.options import cost_scale, lateness_penalty
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import UNPLANNED
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.randomness import random_state
from optimizer.swarm.meter import WORK_PER_CALL, Meter

_LAST_HEAT = 0.015  # in units of the cost scale


class Point(NamedTuple):
    """A position with its score: the time by which ships are late, then the cost."""

    score: tuple[float, float]
    position: RecordArray


@dataclass(frozen=True)
class Step:
    """A particle moves onto an attractor, and searches afresh the region of `berths` from the time `cut` on.

    Attributes:
        guide: If given, the region is rebuilt by a dive. Else its ships start from the particle's places.
        heat: The first temperature, in units of the cost scale.
        moves: The moves of annealing per ship of the region.
        strictness: A factor on the penalty for lateness.
    """

    position: RecordArray
    attractor: RecordArray
    berths: Integers
    cut: int
    guide: Guide | None
    affinity: Reals
    heat: float
    moves: int
    strictness: float
    seed: int


class Stepper:
    """Takes steps on one problem, with working memory for each thread."""

    def __init__(self, problem: Problem, options: RecordArray) -> None:
        self.options = options
        self.scale = cost_scale(options)
        self.penalty = lateness_penalty(options, self.scale)
        self.order = problem.arrival.argsort(kind="stable")
        self._memory = threading.local()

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
        random = random_state(step.seed)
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
            dive(self.options, step.guide, position, step.berths, random, part)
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
        annealing = meter.part(at_most=step.moves * len(released))
        moves = 1 + int(min(WORK_PER_CALL / 2, annealing.work / 16))
        while annealing.progress() < 1:
            temperature = self.scale * annealing.glide(step.heat, _LAST_HEAT)
            try_moves(self.options, sequences, ships, choices, random, temperature, moves)
            annealing.spent += moves
            cost, late, _ = sequences.totals[0].tolist()
            if (late, cost) <= best.score:
                best = self._point(sequences, position)
        meter.spent += annealing.spent
        return best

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
