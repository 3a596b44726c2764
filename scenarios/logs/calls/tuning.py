"""The thresholds by which rows become calls."""

import numpy as np

# Usable values (`stays.py`)
LARGEST = {"length_m": 500.0, "draft_m": 35.0, "weight": np.inf}
"""A larger value is a mistake, or in another unit."""
LONGEST_HANDLING_HOURS = 10 * 365 * 24
"""A row with more is rejected."""
ROUNDING_SECONDS = 180
"""An implied wait up to this long comes from a rounded handling time."""

# A place that behaves like an anchorage (`anchorages.py`)
ANCHORAGE_FEWEST_STAYS = 10
"""It has at least this many stays,"""
ANCHORAGE_SHARE_MOVING_ON = 0.75
"""of which this share went straight on to another place,"""
ANCHORAGE_SHIPS_AT_ONCE = 3
"""and it held this many ships at once."""

# Stays of one vessel that are one call (`merging.py`)
SHIFT_SECONDS = 2 * 3600
"""The longest gap between stays at different berths."""
SAME_BERTH_SECONDS = 5 * 60
"""The longest gap between stays at the same berth."""
SAME_NUMBER_SECONDS = 30 * 24 * 3600
"""The longest gap between stays with the same call number."""

# Events of one vessel that are one call (`visits.py`, `split_stays.py`)
SAME_EVENT_SECONDS = 6 * 3600
"""The longest gap between two reports of one arrival or berthing."""
LEFT_BERTH_SECONDS = 2 * 24 * 3600
"""With no call number and no new arrival, the longest time off the berth within one call."""
ESTIMATE_SECONDS = 3 * 24 * 3600
"""With no call number, the farthest that an estimate, or an event that sets no time, lies from its call."""
NEXT_DAY_SECONDS = 3 * 24 * 3600
"""In a log with a row for each day, the longest gap between two rows of one stay."""

# Stray dates (`plausibility.py`)
STRAY_GAP_SECONDS = 300 * 24 * 3600
"""They lie at least this far from the rest of the log,"""
STRAY_GAP_IN_SPANS = 0.5
"""and this many times the span of that rest,"""
STRAY_GAP_IN_USUAL_GAPS = 50
"""and this many times the median gap between arrivals."""
STRAY_SHARE = 0.02
"""They fall on up to four days, or on this share of the days that the log has,"""
STRAY_MOST_CALLS = 0.25
"""and concern at most this share of the calls."""
