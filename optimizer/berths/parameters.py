"""The tuned constants of the search and the bound for separate berths. `classic` keeps the paper's own.

One set serves every problem. Temperatures and price steps are in units of `options.cost_scale`, the mean cost
of waiting for one ship. Work is counted in moves of the annealing.
"""

from typing import NamedTuple

from optimizer.swarm.parameters import SwarmParameters


class Annealing(NamedTuple):
    """The first temperature of an annealing, and its moves per ship."""

    temperature: float
    moves: int


class LongSearch(NamedTuple):
    """A swarm whose steps each search a region of the schedule afresh.

    Attributes:
        patience_per_berth: Added to the swarm's patience.
        fewest_for_threads: With fewer ships, steps are so short that threads wait for each other.
        dive_share: Of the steps, those that rebuild their region from the bound's prices.
        region_berths: The range of the number of berths in a region.
        kept_share: The range of the share of those berths' ships that stay in place; below 0 counts as 0.
        guided_affinity: How much more often a move tries a berth that the prices leave a ship.
        thrifts: Each gives a greedy schedule to start from. The heavier the traffic, the higher the best.
    """

    swarm: SwarmParameters = SwarmParameters(particles=6, steps_under_way=4, social=0.4, patience=20)
    patience_per_berth: int = 3
    fewest_for_threads: int = 50
    dive_share: float = 0.7
    warm_up: Annealing = Annealing(0.5, 150)
    after_dive: Annealing = Annealing(0.1, 200)
    without_dive: Annealing = Annealing(0.5, 1500)
    last_temperature: float = 0.015
    region_berths: tuple[int, int] = (3, 10)
    kept_share: tuple[float, float] = (-0.3, 0.7)
    guided_affinity: int = 50
    thrifts: tuple[float, ...] = (1.5, 3.0, 8.0, 24.0, 72.0)
    most_work_per_ship: int = 12_000


class ShortSearch(NamedTuple):
    """A swarm for budgets up to `most_work`, whose few steps each anneal the whole schedule.

    Attributes:
        stages: The temperatures in one step.
        first_temperature, later_temperature: Of a particle's first step, and of its others.
        penalty_growth: After a step that ends with a ship late.
    """

    particles: int = 3
    most_work: int = 200_000
    steps: int = 6
    stages: int = 12
    first_temperature: float = 0.5
    later_temperature: float = 0.12
    penalty_growth: int = 4


class Ejection(NamedTuple):
    """The search for a schedule in which no ship is late.

    Attributes:
        temperature, moves: Of the annealing after each ejection, which makes no ship late.
        reach: How many slots from the newcomer an ejected ship may lie.
        most_places: Tried at each berth, back from the ship's latest departure.
    """

    temperature: float = 0.8
    moves: int = 300
    reach: int = 5
    most_places: int = 20


class Dive(NamedTuple):
    """Building a schedule from prices.

    Attributes:
        iterations: Of repricing before each batch of ships.
        shake: The range of the noise in the first prices, so that no two dives agree.
        reach: How many stays ahead paths look: when the budget is short, and otherwise.
        patience: A sure ship this many stays ahead has the merit of a most doubtful one now.
        core: The reduced cost up to which a start is considered.
    """

    iterations: int = 22
    price_step: float = 0.035
    shake: float = 0.1
    reach: tuple[int, int] = (8, 16)
    patience: float = 15.0
    core: float = 0.6


class Bound(NamedTuple):
    """Raising the Lagrangian bound.

    Attributes:
        steps_per_stay: On the coarsest grid of time; each further grid has four times as many.
        first_step, later_step, finer_step: The first price step: from guessed prices, from earlier ones, and
            from those of a coarser grid.
        last_step: The last price step, times the number of iterations.
        shortfall_gain: How strongly prices follow the handling time that goes unserved around their ship.
        likely_berths: Per ship, those on which the first prices are found when the budget is short.
        widest_polishing: The gap, as a share of the bound, from which settled prices are left as they are.
        widest_branching: The gap from which a proof is out of reach, and is not tried.
        first_branching: The work of the first try at a proof: enough for a small problem, and little lost on
            a large one.
        first_rise: Of the ceiling under which branching searches.
    """

    steps_per_stay: int = 16
    first_iterations: int = 300
    later_iterations: int = 1500
    first_step: float = 0.5
    later_step: float = 0.1
    finer_step: float = 0.06
    last_step: float = 0.5
    shortfall_gain: float = 10.0
    likely_berths: int = 10
    largest_change: float = 5.0
    first_branching: int = 100_000
    widest_polishing: float = 0.02
    widest_branching: float = 10.0
    first_rise: float = 0.05


class Adjacency(NamedTuple):
    """The bound and the dives under the rules on adjacent ships.

    Attributes:
        price_steps: The first and the last.
        core, dive_core: The reduced cost up to which a start is considered, in the ascent and in dives.
        least_work_per_start: The budget that it needs, for each start that gains anything at the prices.
        dearest_stay: The net cost from which a stay is left out of paths, in stays of waiting.
        least_rise: Of the bound, per ship, for dives under the rules to be worth their greater work.
        dive_share: Of the dives, those that then keep the rules.
    """

    iterations: int = 120
    price_steps: tuple[float, float] = (0.15, 0.01)
    core: float = 3.0
    dive_core: float = 0.8
    least_work_per_start: float = 1.0
    dearest_stay: float = 0.5
    least_rise: float = 0.004
    dive_share: float = 0.8
    most_work_per_ship: int = 28_000


ADJACENCY = Adjacency()
LONG_SEARCH, SHORT_SEARCH, EJECTION, DIVE, BOUND = LongSearch(), ShortSearch(), Ejection(), Dive(), Bound()
