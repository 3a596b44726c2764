"""What an ETA says about the true arrival, found by simulating the scenario's stated reporting errors."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals
from terminal.model.forecasts import draw_etas

ERRORS_PER_ROW = 256
UNSEEN_STEPS = 64
_IMAGINED_SHIPS = 60_000
# Beyond this lead, errors are taken to be those at this lead.
_LONGEST_LEAD_MIN = 7 * 24 * 60


class EtaErrors(NamedTuple):
    """Row k of `late_min` holds true arrival minus ETA, ascending, for ETAs up to `lead_min[k]` ahead.

    `unseen[k]` is the chance that a ship is not announced yet if it will arrive k times `step_min` after
    `unseen_from_min`.
    """

    lead_min: Reals
    late_min: Reals
    typical_min: Reals  # the mean absolute error of each row
    unseen: Reals
    unseen_from_min: float
    step_min: float

    def rows(self, lead_min: Integers) -> Integers:
        """The row for each lead."""
        return self.lead_min[:-1].searchsorted(lead_min)


@lru_cache(maxsize=16)
def eta_errors(error_min: float, lookahead_min: int) -> EtaErrors:
    """The table for a scenario. It is made from imagined ships, and is the same in every run."""
    if not error_min or not lookahead_min:
        exact = np.zeros((1, ERRORS_PER_ROW))
        return EtaErrors(np.zeros(1), exact, np.zeros(1), np.ones(UNSEEN_STEPS), float(lookahead_min), 1.0)
    lookahead = min(lookahead_min, _LONGEST_LEAD_MIN)
    rng = np.random.default_rng(0)
    reach = draw_etas(np.zeros(1, np.int64), error_min, lookahead, rng).reach_min
    arrival = np.linspace(1, reach, _IMAGINED_SHIPS).astype(np.int64)
    ships, eta = draw_etas(arrival, error_min, lookahead, rng).current(slice(0, len(arrival)), 0)
    ships, eta = ships[eta <= lookahead], eta[eta <= lookahead]
    if not len(ships):
        return eta_errors(0.0, 0)

    seen, _ = np.histogram(arrival[ships], UNSEEN_STEPS, (0, reach))
    unseen = np.clip(1 - seen * UNSEEN_STEPS / len(arrival), 0, 1)
    rows = max(1, len(ships) // ERRORS_PER_ROW)
    picks = np.linspace(0, len(ships) - 1, rows * ERRORS_PER_ROW).astype(np.int64)
    order = eta.argsort(kind="stable")[picks].reshape(rows, ERRORS_PER_ROW)
    late = np.sort(arrival[ships[order]] - eta[order]).astype(np.float64)
    lead = eta[order[:, -1]].astype(np.float64)
    return EtaErrors(
        lead, late, np.abs(late).mean(1), unseen, float(lookahead_min - lookahead), reach / UNSEEN_STEPS
    )
