"""Arrival advice: when a ship is told to come, given its slot in a published plan."""

from terminal.model.forecasts import REFERENCE_LEAD_MIN
from terminal.model.view import Briefing

SLOWEST_SPEED_SHARE = 0.7
"""How far a ship can slow down, unless its scenario says."""

# The margin's parts: a least one; so many ETA errors at the port, and more for each 48 h out; and a share of
# the time until the slot, to which the error of handling times is added. Less margin saves more fuel and
# lengthens the wait.
_LEAST_MARGIN_MIN = 30
_NEAR_ERRORS, _FAR_ERRORS = 0.2, 1.4
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.5


def advised_arrival_min(briefing: Briefing, now_min: int, start_min: int, eta_min: int) -> int:
    """When a ship should arrive for a planned start: that less the approach and a margin, or else its ETA.

    Time given up cannot be regained, so the margin allows for a berth that frees early, and for own delays.
    """
    latest = start_min - briefing.approach_min
    errors = _NEAR_ERRORS + _FAR_ERRORS * max(0, eta_min - now_min) / REFERENCE_LEAD_MIN
    share = min(_LEAST_SHARE + briefing.handling_cv, _MOST_SHARE)
    margin = _LEAST_MARGIN_MIN + errors * briefing.eta_error_min + share * (latest - now_min)
    return max(eta_min, latest - round(margin))
