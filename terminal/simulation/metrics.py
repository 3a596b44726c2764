"""The figures of one run."""

import numpy as np
from numpy.typing import NDArray

from terminal.model.calls import Minutes, Numbers
from terminal.simulation.records import RunRecords


def ship_metrics(records: RunRecords, counted: NDArray[np.bool_]) -> dict[str, float]:
    """How the counted ships fared. Where there are none, only their number is defined."""
    if not counted.any():
        return {"calls": 0}
    calls = records.calls
    wait = (records.start_min - calls.arrival_min)[counted]
    handling = (records.end_min - records.start_min)[counted]
    return {
        "calls": int(counted.sum()),
        "mean_wait_h": float(wait.mean() / 60),
        "p95_wait_h": float(np.quantile(wait, 0.95) / 60),
        "max_wait_h": float(wait.max() / 60),
        "weighted_wait_h": float(np.average(wait, weights=calls.weight[counted]) / 60),
        "mean_handling_h": float(handling.mean() / 60),
        "mean_turnaround_h": float((wait + handling).mean() / 60),
        "berthed_on_arrival": float((wait == 0).mean()),
        "wait_limit_breaches": int((wait > calls.wait_limit_min[counted]).sum()),
        "late_departures": int((records.end_min > calls.deadline_min)[counted].sum()),
    }


def port_metrics(records: RunRecords, first_min: int, last_min: int) -> dict[str, float]:
    """Time averages over a span, to which every ship counts, whenever it arrived."""
    arrival = records.calls.arrival_min
    changes = np.append(arrival[(arrival >= first_min) & (arrival < last_min)], first_min)
    return {
        "occupancy": float(np.mean(berth_occupancy(records, first_min, last_min))),
        "mean_queue": mean_queue(records, first_min, last_min),
        "max_queue": int(queue_at(records, changes).max()),
    }


def plan_metrics(records: RunRecords, first_min: int) -> dict[str, float]:
    """How often a ship's planned berth or start changed. Empty for a policy that publishes no plan."""
    epochs = [epoch for epoch in records.log.epochs if epoch[0] >= first_min]
    served = int((records.start_min >= first_min).sum())
    if not served or not any(epoch[3] for epoch in epochs):
        return {}
    return {
        "berth_changes_per_call": sum(epoch[5] for epoch in epochs) / served,
        "start_changes_per_call": sum(epoch[6] for epoch in epochs) / served,
    }


def berth_occupancy(records: RunRecords, first_min: int, last_min: int) -> list[float]:
    """The share of a span for which a ship lay at each berth."""
    lay = _minutes_within(records.start_min, records.end_min, first_min, last_min)
    shares: list[float] = (
        np.bincount(records.berth, lay, len(records.berths)) / (last_min - first_min)
    ).tolist()
    return shares


def mean_queue(records: RunRecords, first_min: float, last_min: float) -> float:
    """The number of ships waiting, averaged over a span."""
    waited = _minutes_within(records.calls.arrival_min, records.start_min, first_min, last_min)
    return float(waited.sum() / (last_min - first_min))


def queue_at(records: RunRecords, times_min: Minutes) -> Minutes:
    """The number of ships left waiting after the decisions at each of the times."""
    arrived = records.calls.arrival_min.searchsorted(times_min, side="right")
    return arrived - np.sort(records.start_min).searchsorted(times_min, side="right")


def _minutes_within(begin: Minutes, end: Minutes, first_min: float, last_min: float) -> Numbers:
    return (np.clip(end, first_min, last_min) - np.clip(begin, first_min, last_min)).astype(np.float64)
