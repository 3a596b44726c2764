"""The settings of the swarm's loop. Each kind of problem has values of its own."""

import math
from typing import NamedTuple


class SwarmParameters(NamedTuple):
    """How many particles there are, whom they follow, and when they start afresh.

    Attributes:
        steps_under_way: At once, under a budget of work, where this must not depend on the threads.
        social: The first chance that a step pulls to the global best, not the personal one. It rises to 1.
        patience: The steps without a gain before a restart.
        last_restart: The share of the budget from which all particles follow the best of all again.
        sharing: Without it no particle learns from another. That is for measuring what the swarm adds.
    """

    particles: int
    steps_under_way: int = 1
    social: float = 1.0
    patience: float = math.inf
    last_restart: float = 0.9
    sharing: bool = True


class Strictness(NamedTuple):
    """A particle's factor on penalties: it grows after a step that breaks limits, and decays otherwise."""

    growth: float = 2.0
    decay: float = 0.8
    least: float = 0.3
    most: float = 1e6


STRICTNESS = Strictness()
