"""Arrival advice: when a ship is told to come, given its slot in a published plan."""

from terminal.model.view import Briefing

SLOWEST_SPEED_SHARE = 0.7
"""How far a ship can slow down, unless its scenario says."""
_LEAST_MARGIN_MIN = 60
_MARGIN_SHARE = 0.1
_ETA_SHARE = 0.0


def advised_arrival_min(briefing: Briefing, now_min: int, start_min: int, eta_min: int) -> int:
    """When a ship should arrive for a planned start: that less the approach and a margin, or else its ETA.

    Time given up at sea cannot be regained, so the margin allows for a berth that frees early.
    """
    margin = _LEAST_MARGIN_MIN + _MARGIN_SHARE * (start_min - now_min) + _ETA_SHARE * (eta_min - now_min)
    return max(eta_min, start_min - briefing.approach_min - round(margin))
