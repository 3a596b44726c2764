"""Annealing one region of a schedule within a budget, with either kind of move."""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.randomness import RandomState
from optimizer.quays.moves import priority_list, ruin_and_recreate
from optimizer.quays.options import Options, Scales
from optimizer.quays.parameters import SEARCH
from optimizer.swarm.meter import WORK_PER_CALL, Meter

_FEWEST_TEMPERATURES = 4
_WORK_PER_RUIN = 100


class Region(NamedTuple):
    """Some ships, their stays, which an annealing overwrites, and the stays that they must keep clear of."""

    ships: Integers
    stays: RecordArray
    pinned: RecordArray
    penalty: float
    random: RandomState


class Annealer(NamedTuple):
    """What all regions of a problem share. Temperatures are in units of the cost scale."""

    table: Options
    least_costs: Reals
    fixed_cranes: Integers
    scales: Scales

    def reweighted(self, power: float) -> "Annealer":
        """The same with each ship's costs of time multiplied by its length over its handling, to a power."""
        options, offsets = self.table.options.copy(), self.table.offsets
        first = options[offsets[:-1]]
        shape = first["size"] / self.scales.size * self.scales.stay / first["handling"]
        factor = (shape.clip(0.1, 3) ** power).round(4)
        for rate in ("base", "weight", "wait_cost", "late_cost"):
            options[rate] *= np.repeat(factor, np.diff(offsets))
        return self._replace(
            table=self.table._replace(options=options), least_costs=self.least_costs * factor
        )

    def lay_out(self, region: Region) -> ruin_and_recreate.Annealing:
        """Load a region for ruin and recreate. Its ships without an option get their cheapest stay."""
        least = self.least_costs[region.ships]
        state = ruin_and_recreate.new_annealing(region.stays, len(region.pinned), least, region.penalty)
        ruin_and_recreate.lay_out(
            self.table, state, region.ships, region.pinned, self.fixed_cranes, region.random
        )
        return state

    def recreate(self, region: Region, first: float, last: float, meter: Meter, share: float = 1.0) -> None:
        """Anneal by ruin and recreate with a share of the meter, and keep the best stays met.

        If more is to follow, only the later ones count. They may be worse than the first, but they are news,
        of which a merge takes what is better.
        """
        state, part = self.lay_out(region), meter.part(share)
        moves = 1 + int(min(WORK_PER_CALL, part.work / _FEWEST_TEMPERATURES) / _WORK_PER_RUIN)
        forgets = share < 1
        while (progress := part.progress()) < 1:
            if forgets and progress > 0.5:
                state.score[:], forgets = np.inf, False
            temperature = self.scales.cost * part.geometric(first, last)
            part.spent += ruin_and_recreate.anneal(
                self.table, state, temperature, moves, self.scales, region.random
            )
        meter.spent += part.spent

    def reorder(
        self, region: Region, places: Integers, lag: int, first: float, meter: Meter, share: float
    ) -> None:
        """Anneal the ships as a priority list. Each first aims for the quay's end nearer to its place."""
        chosen, part = region.stays["option"], meter.part(share)
        options = self.table.options[chosen]
        ends = np.where(2 * places > options["low"] + options["high"], options["high"], options["low"])
        targets = np.where(options["distance_cost"] > 0, places, ends)
        state = priority_list.new_list(region.ships, chosen, targets, region.pinned, lag)
        priority_list.decode(self.table, state)
        moves = 1 + int(min(WORK_PER_CALL, part.work / _FEWEST_TEMPERATURES) / len(chosen))
        while part.progress() < 1:
            temperature = self.scales.cost * part.geometric(first, SEARCH.reorder.last_temperature)
            part.spent += priority_list.anneal(
                self.table, state, temperature, moves, region.penalty, self.scales.cost, region.random
            )
        meter.spent += part.spent
        region.ships[:], region.stays[:] = state.best["ship"], priority_list.best_stays(state)
