"""The figures of one run."""

import numpy as np
from numpy.typing import NDArray

from terminal.model.calls import Minutes, Numbers
from terminal.simulation.records import RunRecords
from terminal.simulation.waits import CAUSES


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
        **({"mean_anchor_h": float(records.anchor_min[counted].mean() / 60)} if records.slowing else {}),
        "p95_wait_h": float(np.quantile(wait, 0.95) / 60),
        "max_wait_h": float(wait.max() / 60),
        "weighted_wait_h": float(np.average(wait, weights=calls.weight[counted]) / 60),
        "mean_handling_h": float(handling.mean() / 60),
        "mean_turnaround_h": float((wait + handling).mean() / 60),
        "berthed_on_arrival": float((wait <= records.briefing.approach_min).mean()),
        "wait_limit_breaches": int((wait > calls.wait_limit_min[counted]).sum()),
        "late_departures": int((records.end_min > calls.deadline_min)[counted].sum()),
    }


def wait_metrics(split_min: Minutes, counted: NDArray[np.bool_]) -> dict[str, float]:
    """The counted ships' mean wait by its cause, from `split_waits`."""
    if not counted.any():
        return {}
    means = (split_min[counted].mean(axis=0) / 60).tolist()
    return {f"mean_wait_{cause}_h": mean for cause, mean in zip(CAUSES, means, strict=True)}


def port_metrics(records: RunRecords, first_min: int, last_min: int) -> dict[str, float]:
    """Time averages over a span, to which every ship counts, whenever it arrived."""
    arrival = records.calls.arrival_min
    changes = np.append(arrival[(arrival >= first_min) & (arrival < last_min)], first_min)
    shares = berth_occupancy(records, first_min, last_min)
    return {
        **(
            _use_with_quays(records, shares, first_min, last_min)
            if records.briefing.quays
            else {"occupancy": float(np.mean(shares))}
        ),
        "mean_queue": mean_queue(records, first_min, last_min),
        "max_queue": int(queue_at(records, changes).max()),
    }


def plan_metrics(records: RunRecords, first_min: int) -> dict[str, float]:
    """How often a ship's planned berth or start changed, and how often it held. Empty without plans."""
    log = records.log
    epochs = [epoch for epoch in log.epochs if epoch[0] >= first_min]
    served = int((records.start_min >= first_min).sum())
    if not served or not any(epoch[3] for epoch in epochs):
        return {}
    return {
        "berth_changes_per_call": sum(epoch[5] for epoch in epochs) / served,
        "start_changes_per_call": sum(epoch[6] for epoch in epochs) / served,
        "start_changes_beyond_eta_per_call": sum(time >= first_min for time in log.beyond_eta_min) / served,
        "berthed_as_told": sum(time >= first_min for time in log.as_told_min) / served,
    }


def berth_occupancy(records: RunRecords, first_min: int, last_min: int) -> list[float]:
    """The share of a span for which a ship lay at each berth, and then of each quay's metres that was taken.

    A ship takes its length and one clearance, and a quay offers as much more, so that a full quay has 1.
    """
    briefing = records.briefing
    lay = _minutes_within(records.start_min, records.end_min, first_min, last_min)
    for number, quay in enumerate(briefing.quays, len(briefing.berths)):
        here = records.berth == number
        lay[here] *= (records.calls.length_m[here] + quay.clearance_m) / (quay.length_m + quay.clearance_m)
    shares: list[float] = (
        np.bincount(records.berth, lay, len(briefing.places)) / (last_min - first_min)
    ).tolist()
    return shares


def places_in_berths(records: RunRecords) -> list[float]:
    """How many berths each place stands for: a quay, as many as it holds ships of the mean length."""
    quays, lengths = records.briefing.quays, records.calls.length_m
    held = [1.0] * len(quays)
    if quays and len(known := lengths[lengths > 0]):
        mean_m = float(known.mean())
        held = [max(1.0, (own.length_m + own.clearance_m) / (mean_m + own.clearance_m)) for own in quays]
    return [1.0] * len(records.berths) + held


def _use_with_quays(
    records: RunRecords, shares: list[float], first_min: int, last_min: int
) -> dict[str, float]:
    """The occupancy of the whole port, and the shares of its quays' metres and cranes that ships held."""
    quays = records.briefing.quays
    metres = [quay.length_m + quay.clearance_m for quay in quays]
    use = {
        "occupancy": float(np.average(shares, weights=places_in_berths(records))),
        "metre_use": float(np.average(shares[-len(quays) :], weights=metres)),
    }
    if cranes := sum(quay.cranes or 0 for quay in quays):
        lay = _minutes_within(records.start_min, records.end_min, first_min, last_min)
        use["crane_use"] = float((lay * records.cranes).sum() / cranes / (last_min - first_min))
    return use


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
