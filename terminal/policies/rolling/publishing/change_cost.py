"""The cost of a change, which adapts so that ships change their berths just under once per call."""

import math

from terminal.policies.rolling import parameters


def adapted_cost(stays: float, moved: int, started: int, within: tuple[float, float], digits: int) -> float:
    """The cost after a plan that gave so many ships another berth and started so many, to so many digits."""
    factor = math.pow(parameters.CHANGE_GROWTH, moved - parameters.CHANGES_PER_CALL * started)
    least, most = within
    return min(max(round(stays * factor, digits), least), most)
