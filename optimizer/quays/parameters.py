"""The tuned constants of the search on quays. One set serves every problem.

Temperatures are in units of the cost scale, the mean cost of waiting for one stay. A range is drawn from for
each step, evenly in the logarithm. A unit of work is about a tenth of a microsecond.
"""

from typing import NamedTuple

from optimizer.swarm.parameters import SwarmParameters


class Neighbourhood(NamedTuple):
    """How a step anneals with one kind of move.

    Attributes:
        ships: The range of the number of ships in its region.
        temperature: The range of its first temperature. A short step takes less.
        work_per_ship: The least, where the budget allows. With a larger budget steps get longer.
    """

    ships: tuple[int, int]
    temperature: tuple[float, float]
    last_temperature: float
    work_per_ship: int


class Search(NamedTuple):
    """The swarm and the choice of its steps.

    Attributes:
        swarm: For up to `typical_ships`. With more, patience grows and particles follow the global best more.
        ample_work_per_ship: With a smaller budget, steps that range far are so much rarer and cooler.
        list_share: Of the steps, those that anneal a priority list where ships wait a stay or more.
        hottest: Which ships are put off for long is decided by moves that cost about that wait. So the first
            temperature is multiplied by the region's longest wait in stays, up to this.
        reweighting_share, reweighting: Once long ships are put off, short ones fill the gaps that would let
            them back. In a backlog this share of the other steps therefore first weights each ship by its
            length over its handling time, to a power of up to `reweighting`.
        lag: The range of the stays by which a ship may start before one ahead of it in a priority list.
        polish_share: Of such a step's work, what goes to ruin and recreate afterwards.
        fewest_rounds, rounds: A budget pays for at least so many steps over each ship, and the longest steps
            are such that it would pay for so many of them.
        shortest_step: The work that a step gets all the same, since a shorter one is mostly overhead.
        pinned: How many ships before and after a region are pinned around it one by one.
        most_quays: In a region.
        penalty: The first price of a unit of lateness, in ships delayed by as much.
        first_share, bound_share: Of the budget, what the swarm gets before the lower bound, and the most
            that the bound then gets.
    """

    swarm: SwarmParameters = SwarmParameters(particles=4, steps_under_way=3, social=0.3, patience=40)
    typical_ships: int = 60
    recreate: Neighbourhood = Neighbourhood((14, 63), (0.05, 0.5), 0.025, 3_000)
    reorder: Neighbourhood = Neighbourhood((30, 160), (0.15, 0.5), 0.1, 15_000)
    ample_work_per_ship: int = 150_000
    list_share: float = 0.3
    hottest: float = 8.0
    reweighting_share: float = 0.4
    reweighting: float = 2.0
    lag: tuple[float, float] = (0.5, 4.0)
    polish_share: float = 0.2
    fewest_rounds: int = 4
    rounds: int = 40
    shortest_step: int = 9_000
    pinned: int = 24
    most_quays: int = 5
    penalty: float = 10.0
    first_share: float = 0.1
    bound_share: float = 0.1


class Ruin(NamedTuple):
    """The move of ruin and recreate.

    Attributes:
        fewest, most: Ships taken out.
        with_waiting: The share of moves for which a ship is near a time if it waits then.
        two_times: The share that also take out ships near the end of the first one's stay.
        first_in, last_in: The shares that put that ship back first, and last.
        closing_up: The share that also take out all later ships, up to `most_closed_up`, if the first one has
            waited `long_wait` stays. Put back in their order, they close up behind it.
        noise: The most that is added to the cost of a choice, in units of the cost scale.
        blink: The chance that a choice is passed over.
        crane_price: The most that a crane is priced at, in waiting ships, so that some are left for others.
    """

    fewest: int = 2
    most: int = 11
    with_waiting: float = 0.3
    two_times: float = 0.3
    first_in: float = 0.4
    last_in: float = 0.1
    closing_up: float = 0.3
    most_closed_up: int = 20
    long_wait: float = 3.0
    noise: float = 0.3
    blink: float = 0.03
    crane_price: float = 0.15


SEARCH, RUIN = Search(), Ruin()
