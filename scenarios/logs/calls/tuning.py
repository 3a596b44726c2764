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
