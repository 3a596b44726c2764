"""The point from which a swarm sets out."""

import numpy as np

from optimizer.kernels.randomness import random_state
from optimizer.quays.moves import priority_list
from optimizer.quays.moves.layout import MOST_FREE
from optimizer.quays.parameters import SEARCH
from optimizer.quays.schedule import QuaySchedule
from optimizer.quays.search.annealing import Region
from optimizer.quays.search.positions import options_of, point_of
from optimizer.quays.search.steps import QuaySteps
from optimizer.swarm.particles import Point


def settle(steps: QuaySteps, schedule: QuaySchedule) -> Point:
    """The nearest valid point to a schedule. Ships that have no place in it go where they cost least."""
    options = options_of(steps.table, schedule)
    new = options < 0
    earliest = np.where(
        new, 0, np.maximum(schedule.start - steps.origin, steps.table.options["ready"][options])
    )
    ships = np.lexsort((steps.first["ready"], earliest, new))
    options[new] = steps.table.offsets[1:][new] - 1
    lag = int(SEARCH.lag[1] * steps.scales.stay)
    state = priority_list.new_list(ships, options[ships], schedule.from_cm[ships], steps.fixed_stays, lag)
    state.trial["earliest"], state.trial["first_crane"] = (
        earliest[ships],
        schedule.first_crane[ships].clip(0),
    )
    priority_list.decode(steps.table, state)
    # Where something has got free sooner than was thought, the same order does better without its times.
    state.trial["earliest"] = 0
    priority_list.decode(steps.table, state)
    position = priority_list.best_stays(state)[ships.argsort()]
    everywhere, unplaced = np.ones_like(steps.fixed_cranes), ships[new[ships]]
    for first in range(0, len(unplaced), MOST_FREE):
        ships = unplaced[first : first + MOST_FREE]
        pinned = steps.pinned_for(position, ships, everywhere, len(position) + len(steps.fixed_stays))
        position["option"][ships] = -1
        region = Region(ships, position[ships], pinned, steps.penalty, random_state(0))
        position[ships] = steps.annealer.lay_out(region).best
    return point_of(position)
