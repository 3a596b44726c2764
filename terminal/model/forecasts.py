"""What the planner is told ahead: ships' ETAs and handling times, and when disruptions will end."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from terminal.model.disruptions import Disruption

REPORT_EVERY_MIN = 6 * 60
REFERENCE_LEAD_MIN = 48 * 60
"""The lead at which a scenario states its ETA error."""
TAIL_DEGREES = 4
"""ETA errors follow Student's t. With four degrees of freedom its mean absolute value is exactly 1."""
ERROR_MEMORY_MIN = 24 * 60
OVERDUE_GRACE_MIN = 30
# Reports begin this long before a ship could be announced, so that its first appearance tells nothing.
_HEAD_START_MIN = 72 * 60
# An estimate of a disruption's end is revised after this share of the time that it leaves, if that is
# longer than the time between reports.
_REVISION_SHARE = 0.05

EndEstimates = tuple[tuple[int, int], ...]
"""Each time at which the end of a disruption is estimated, and the estimate. Empty if the end is known."""


def error_growth(lead_min: NDArray[np.float64]) -> NDArray[np.float64]:
    """The size of the ETA error at a lead, relative to that at 48 h: in proportion below, a root above."""
    ratio = lead_min / REFERENCE_LEAD_MIN
    growth: NDArray[np.float64] = np.minimum(ratio, np.sqrt(ratio))
    return growth


@dataclass(frozen=True)
class EtaReports:
    """Each ship reports every six hours on a clock of its own, which tells nothing about its arrival.

    `eta_min[i, k]` is what ship i reported k reports before its last one, made at `last_report_min[i]`.
    """

    last_report_min: NDArray[np.int64]
    eta_min: NDArray[np.int64]

    @property
    def reach_min(self) -> int:
        """No ship reports earlier than this before it arrives."""
        return int(self.eta_min.shape[1]) * REPORT_EVERY_MIN

    def current(self, ships: slice, now: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Those of the ships, all still at sea, that have reported by now, and their ETAs, all after now."""
        reports_to_go = np.maximum(0, -((now - self.last_report_min[ships]) // REPORT_EVERY_MIN))
        reported = np.flatnonzero(reports_to_go < self.eta_min.shape[1])
        index = reported + ships.start
        eta = self.eta_min[index, reports_to_go[reported]]
        # An overdue ship is expected to be as late again as it already is.
        return index, np.where(eta > now, eta, now + np.maximum(now - eta, OVERDUE_GRACE_MIN))

    def of(self, ship: int, now: int) -> int:
        """The same for one ship, which is quicker for a few. One that has not reported is very far off."""
        reports_to_go = max(0, -((now - self.last_report_min.item(ship)) // REPORT_EVERY_MIN))
        if reports_to_go >= self.eta_min.shape[1]:
            return 2**62
        eta: int = self.eta_min.item(ship, reports_to_go)
        return eta if eta > now else now + max(now - eta, OVERDUE_GRACE_MIN)

    def first_within(self, lead_min: int) -> NDArray[np.int64]:
        """For each ship, a time before which it has reported no ETA that is as near as this."""
        made = self.last_report_min[:, None] - REPORT_EVERY_MIN * np.arange(self.eta_min.shape[1])
        first: NDArray[np.int64] = np.maximum(made, self.eta_min - lead_min).min(axis=1)
        return first


def draw_etas(
    arrival_min: NDArray[np.int64], error_min: float, lookahead_min: int, rng: np.random.Generator
) -> EtaReports:
    """Reports whose mean absolute error is `error_min` at 48 h before arrival.

    A ship's errors are correlated from report to report but never repeat exactly, so that two reports
    cannot be extrapolated to the truth. They are drawn backwards from the arrival, each from a stream of
    its own, so that a longer lookahead only adds earlier reports, and later ships change nothing.
    """
    ships = len(arrival_min)
    reports = math.ceil((lookahead_min + _HEAD_START_MIN) / REPORT_EVERY_MIN)
    timing, scaling, *drifting = rng.spawn(reports + 3)
    last_lead = timing.integers(1, REPORT_EVERY_MIN, ships, endpoint=True)
    scale = error_min * np.sqrt(TAIL_DEGREES / scaling.chisquare(TAIL_DEGREES, ships))
    memory = math.exp(-REPORT_EVERY_MIN / ERROR_MEMORY_MIN)
    drift = drifting[0].standard_normal(ships)
    eta = np.empty((ships, reports), np.int64)
    for back in range(reports):
        lead = (last_lead + back * REPORT_EVERY_MIN).astype(np.float64)
        error = np.rint(scale * error_growth(lead) * drift)
        # No ship reports an ETA that has passed. Turning such an error round keeps its size.
        eta[:, back] = arrival_min + np.where(error > -lead, error, -error)
        drift = memory * drift + math.sqrt(1 - memory**2) * drifting[back + 1].standard_normal(ships)
    return EtaReports(arrival_min - last_lead, eta)


def draw_estimates(work_min: NDArray[np.float64], cv: float, rng: np.random.Generator) -> NDArray[np.float64]:
    """The true handling times, each multiplied by a lognormal factor of mean 1."""
    variance = math.log1p(cv**2)
    return work_min * rng.lognormal(-variance / 2, math.sqrt(variance), len(work_min))


def draw_end_estimates(disruption: Disruption, cv: float, rng: np.random.Generator) -> EndEstimates:
    """From its notice on, what is left of a disruption, each time multiplied by a lognormal factor of mean 1.

    The factors are correlated as a ship's errors are. An estimate is revised at the latest when it runs out,
    so it never lies in the past, and the times of the revisions follow from the estimates alone.
    """
    variance, drift = math.log1p(cv**2), rng.standard_normal()
    estimates, time = [], max(0, disruption.notice_min)
    while cv and time < disruption.end_min:
        since = max(time, disruption.start_min)
        left = (disruption.end_min - since) * math.exp(math.sqrt(variance) * drift - variance / 2)
        end = since + max(round(left), OVERDUE_GRACE_MIN)
        estimates.append((time, end))
        step = min(end - time, max(REPORT_EVERY_MIN, round(_REVISION_SHARE * (end - time))))
        time, memory = time + step, math.exp(-step / ERROR_MEMORY_MIN)
        drift = memory * drift + math.sqrt(1 - memory**2) * rng.standard_normal()
    return tuple(estimates)
