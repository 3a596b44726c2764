"""A tide of two high waters a day, for a port whose table is not at hand."""

import numpy as np

from terminal.model.tides import Tide

# 57 lunar and 59 solar half-days both last 708 hours, to within a minute: two rounds of springs and neaps.
_PERIOD_MIN = 708 * 60
_LUNAR_TIDES, _SOLAR_TIDES = 57, 59
_STEP_MIN = 6


def synthetic_tide(mean_level_m: float, spring_range_m: float, neap_range_m: float) -> Tide:
    """The sum of the moon's and the sun's tide (M2 and S2). Minute 0 is high water at springs."""
    time_min = np.arange(0.0, _PERIOD_MIN + 1, _STEP_MIN)
    angle = 2 * np.pi * (time_min % _PERIOD_MIN) / _PERIOD_MIN
    lunar_m = (spring_range_m + neap_range_m) / 4 * np.cos(_LUNAR_TIDES * angle)
    solar_m = (spring_range_m - neap_range_m) / 4 * np.cos(_SOLAR_TIDES * angle)
    return Tide(time_min, mean_level_m + lunar_m + solar_m, repeats=True, source="the synthetic tide")
