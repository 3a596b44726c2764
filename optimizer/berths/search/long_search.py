"""The swarm for a budget of more than a few milliseconds, with what it can take in from elsewhere."""

from dataclasses import replace

import numpy as np

from optimizer.berths import greedy
from optimizer.berths.moves.ejection import make_room
from optimizer.berths.moves.positions import PLACE, result_of, schedule_of
from optimizer.berths.parameters import LONG_SEARCH
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule, WarmStart
from optimizer.berths.search.regions import Parts, RegionSteps
from optimizer.kernels.arrays import RecordArray
from optimizer.swarm.meter import Meter
from optimizer.swarm.particles import Swarm
from optimizer.swarm.result import Result


class LongSearch:
    """A swarm that sets out from the best of some positions."""

    def __init__(
        self,
        problem: Problem,
        options: RecordArray,
        starts: list[RecordArray],
        seed: int,
        threads: int,
        parts: Parts,
    ) -> None:
        self.problem, self.steps = problem, RegionSteps(problem, options, parts)
        start = min(map(self.steps.settle, starts), key=lambda point: point.score)
        patience = LONG_SEARCH.swarm.patience + LONG_SEARCH.patience_per_berth * problem.berths
        parameters = LONG_SEARCH.swarm._replace(patience=patience, sharing=parts.sharing)
        threads = threads if problem.ships >= LONG_SEARCH.fewest_for_threads else 1
        self.swarm = Swarm(self.steps, start, parameters, seed, threads)

    def warm_up(self, meter: Meter) -> None:
        """Anneal the global best briefly."""
        step = self.steps.whole(
            self.swarm.best.position, None, LONG_SEARCH.warm_up, 1.0, self.swarm.new_seed()
        )
        if (point := self.steps.take(step, meter)) is not None:
            self.swarm.adopt(point)

    def meet_windows(self, meter: Meter) -> None:
        """If ships are late in the global best, seek a position in which none is."""
        (late, _), position = self.swarm.best
        if late:
            found = make_room(self.steps.options, position, self.steps.by_speed, self.swarm.new_seed(), meter)
            if found is not None:
                self.adopt(found)

    def adopt(self, position: RecordArray) -> None:
        """Let the global best gain from a position that was found elsewhere."""
        self.swarm.adopt(self.steps.settle(position))

    def result(self) -> Result[Schedule]:
        """The global best, with the personal bests as alternatives."""
        points = [self.swarm.best, *self.swarm.personal_bests()]
        alternatives = [schedule_of(self.problem, point.position) for point in points]
        return replace(result_of(self.problem, self.swarm.best.position), alternatives=alternatives)


def starting_positions(
    problem: Problem, options: RecordArray, start: WarmStart | Schedule | None
) -> list[RecordArray]:
    """The FCFS schedule, and the warm start if there is one."""
    positions = np.zeros((1 if start is None else 2, problem.ships), PLACE)
    order = problem.arrival.argsort(kind="stable")
    greedy.place_in_order(options, order, np.empty(problem.berths, np.int64), positions[0])
    if start is not None:
        positions[1]["berth"], positions[1]["start"], positions[1]["end"] = start[0], start[1], start[-1]
    return list(positions)
