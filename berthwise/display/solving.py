"""Words for the results of `solve` that the terminal and the report share."""

from collections.abc import Mapping
from typing import Any


def count_moorings(summary: Mapping[str, Any]) -> dict[str, int]:
    """How many berths and how many quays the problem has, without the kind that it lacks."""
    quays = sum(quay["length_m"] is not None for quay in summary.get("quays", ()))
    counts = {"berth": len(summary["berths"]) - quays, "quay": quays}
    return {kind: count for kind, count in counts.items() if count} or {"berth": 0}


def in_minutes(summary: Mapping[str, Any]) -> bool:
    """Whether the objective is a weighted time in minutes, with no cost for distance in it."""
    distances = any(ship["preferred_m"] is not None for ship in summary.get("ship_details", ()))
    return summary["time_zero"] is not None and not distances
