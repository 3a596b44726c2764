"""How like a call log's waits those of one run are."""

from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from scenarios.traffic.case import Case
from terminal.model.calls import Numbers
from terminal.simulation.records import RunRecords

_LEAST_PAIRS = 4


class Likeness(TypedDict):
    """A run's waits, over the observed calls alone."""

    mean_wait_h: float
    monthly_waits_h: list[float]
    correlation_by_ship: float | None


class ObservedCalls(NamedTuple):
    """The calls that arrive after the warm-up and have a logged wait, with the month of their arrival."""

    in_log: NDArray[np.int64]
    wait_h: Numbers
    month: NDArray[np.int64]
    """An index into `months`, which are written as 2024-01."""
    months: list[str]

    def by_month(self, wait_h: Numbers) -> list[float]:
        means: list[float] = (np.bincount(self.month, wait_h) / np.bincount(self.month)).tolist()
        return means


def observed_calls(case: Case) -> ObservedCalls | None:
    """None unless the case replays a log that has such calls, as they were."""
    if case.why_no_logged_order or case.log is None or case.observed_wait_min is None:
        return None
    in_log = np.flatnonzero((case.log.arrival_min >= case.warmup_min) & ~np.isnan(case.observed_wait_min))
    if not len(in_log):
        return None
    arrival = np.datetime64(case.span.start, "m") + case.log.arrival_min[in_log].astype("timedelta64[m]")
    months, month = np.unique(arrival.astype("datetime64[M]"), return_inverse=True)
    return ObservedCalls(in_log, case.observed_wait_min[in_log] / 60, month, [str(own) for own in months])


def likeness(case: Case, records: RunRecords) -> Likeness | None:
    observed = observed_calls(case)
    if observed is None:
        return None
    in_run = case.logged_calls_among(records.calls)[observed.in_log]
    wait_h = (records.start_min - records.calls.arrival_min)[in_run] / 60
    return Likeness(
        mean_wait_h=float(wait_h.mean()),
        monthly_waits_h=observed.by_month(wait_h),
        correlation_by_ship=correlation(observed.wait_h, wait_h),
    )


def correlation(observed: Numbers, simulated: Numbers) -> float | None:
    """Pearson's. There is none of very few pairs, or where either side is constant but for rounding."""
    if len(observed) < _LEAST_PAIRS or min(np.ptp(observed), np.ptp(simulated)) < 1e-9:
        return None
    return float(np.corrcoef(observed, simulated)[0, 1])
