"""The check of every run against the truth. It shares no code with the policies or the port's own logic."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from terminal.model.berths import Berth
from terminal.model.calls import Calls, Minutes
from terminal.model.disruptions import Disruption


class AuditError(RuntimeError):
    """A finished run breaks a rule of the port. That is a fault in Berthwise, never in the input."""


def audit(
    calls: Calls,
    berths: Sequence[Berth],
    disruptions: Sequence[Disruption],
    berth_of: Minutes,
    start: Minutes,
    end: Minutes,
) -> None:
    """Raise AuditError unless every call was served once, in a way that could really have happened."""

    def refuse(ships: Minutes, broken: NDArray[np.bool_], cause: str) -> None:
        if broken.any():
            raise AuditError(f"call {calls.call[ships[broken.argmax()]]} {cause}")

    everyone = np.arange(len(calls))
    refuse(everyone, (berth_of < 0) | (berth_of >= len(berths)), "was never served")
    refuse(everyone, start < calls.arrival_min, "started before it arrived")
    for number, berth in enumerate(berths):
        ships = np.flatnonzero(berth_of == number)
        ships = ships[np.argsort(start[ships], kind="stable")]
        came, left = start[ships], end[ships]
        refuse(ships[1:], came[1:] < left[:-1], f"overlaps another at berth {berth.name}")
        refuse(ships, calls.length_m[ships] > berth.length_m, f"is too long for berth {berth.name}")
        refuse(ships, calls.draft_m[ships] > berth.depth_m, f"is too deep for berth {berth.name}")
        bound_to = calls.terminal[ships]
        refuse(ships, (bound_to != "") & (bound_to != berth.terminal), "lay at another terminal than its own")

        at_berth = [disruption for disruption in disruptions if number in disruption.berths]
        closures = [disruption for disruption in at_berth if disruption.kind == "closure"]
        outages = [disruption for disruption in at_berth if disruption.kind == "outage"]
        refuse(ships, _during(came, closures + outages), "berthed during a closure or an outage")
        refuse(ships, _during(left, closures), "sailed during a closure")
        needed = np.maximum(1, np.rint(calls.work_min[ships] / berth.speed)) - 1e-4
        worked = _work_until(np.stack([came, left - 1, left]), at_berth)
        refuse(ships, worked[2] - worked[0] < needed, "left before its handling was done")
        lingered = (worked[1] - worked[0] >= needed + 2e-4) if at_berth else (left - came > needed + 1)
        refuse(ships, lingered & ~_during(left - 1, closures), "stayed after its handling was done")


def _during(times: Minutes, disruptions: Sequence[Disruption]) -> NDArray[np.bool_]:
    begun = np.searchsorted(sorted(disruption.start_min for disruption in disruptions), times, side="right")
    ended = np.searchsorted(sorted(disruption.end_min for disruption in disruptions), times, side="right")
    return begun > ended


def _work_until(times: Minutes, disruptions: Sequence[Disruption]) -> NDArray[np.float64]:
    """Minutes of undisturbed handling that a berth could have done from time 0."""
    edges = np.unique([0, times.max(initial=1), *(t for s in disruptions for t in (s.start_min, s.end_min))])
    pace = np.ones(len(edges) - 1)
    for disruption in disruptions:
        first, last = np.searchsorted(edges, (disruption.start_min, disruption.end_min))
        pace[first:last] *= {"outage": 0.0, "slowdown": disruption.factor}.get(disruption.kind, 1.0)
    worked: NDArray[np.float64] = np.interp(
        times, edges, np.concatenate([[0], np.cumsum(pace * np.diff(edges))])
    )
    return worked
