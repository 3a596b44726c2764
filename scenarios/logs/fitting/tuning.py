"""The thresholds by which a scenario is fitted to a log."""

import numpy as np

# Verdicts (`quality.py`)
FEWEST_TO_JUDGE = 30
"""Fewer observations get no verdict, and decide no pattern, band of lengths or speed."""
GOOD_DISTANCE = 0.03
"""A Kolmogorov-Smirnov distance up to this is good, whatever the test says."""
FAIR_DISTANCE = 0.1
"""One up to this is fair, or good if the test passes too."""
PASSING_P_VALUE = 0.2
"""The test passes from this p-value up."""

# Ship classes (`classes.py`)
FEWEST_IN_NAMED_CLASS = 10
"""A class of the log with fewer calls joins `other`, unless the log is short."""
MOST_NAMED_CLASSES = 12
"""So do the classes past this many."""
MOST_LENGTH_CLASSES = 4
"""The most bands of length, where the log has no classes."""
LEAST_BAND_SHARE = 0.05
"""The least share of the calls in a band."""
LEAST_BAND_GAIN = 0.02
"""The least share of the variance of log handling times that another band must explain."""
UNIFORM_P_VALUE = 0.01
"""Below this, the sizes of a class are not uniform between their extremes."""

# Handling (`handling.py`)
SPEED_P_VALUE = 0.001
"""Below this, berths differ in speed."""
LARGEST_ERLANG_K = 5
"""Steadier handling than this is left to the gamma distribution."""
LARGEST_CV = 10
"""The largest coefficient of variation that a scenario takes."""

# Cranes (`cranes.py`)
LEAST_MOVES_R_SQUARED = 0.5
"""A quay gets cranes if moves and cranes explain this share of the variance of stays."""
CRANES_AT_ONCE_SHARE = 0.99
"""It has as many as were at work after this share of the berthings,"""
MOST_CRANES = 200
"""up to the most that a scenario takes."""
ODD_CRANES_SHARE = 0.05
"""This share of a class's calls had fewer cranes than its fewest."""

# Arrivals (`arrivals.py`)
PATTERN_P_VALUE = 0.002
"""Below this, arrivals are not Poisson, or have a trend."""
FEWEST_WEEKS = 10
"""The shortest log whose weekly counts are used."""
SHIPS_SIMULATED = 20_000
"""About how many arrivals are drawn to compare a pattern with the log."""
SHORTEST_HOLE_DAYS = 21
"""A gap is a hole in the log if it is longer than this,"""
HOLE_OVER_USUAL_GAP = 15
"""and than this many times the 90th percentile of the gaps."""
LATENESS_HOURS_TRIED = (0, 3, 6, 9, 12, 18, 24, 36, 48, 72)
"""The mean lateness of liner services is one of these."""
SKIP_SHARES_TRIED = (0, 0.04, 0.08, 0.12, 0.2, 0.3, 0.45)
"""Their share of skipped sailings is one of these."""
LEAST_CONVOY_CV = 1.1
"""Gaps must vary more than this, beyond the calendar, to suggest convoys."""
LEAST_CONVOY_SIZE = 1.2
"""Smaller convoys count as none."""
CONVOY_WINDOWS_DAYS = np.array([0.25, 0.5, 1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48]) / 24
"""The windows whose counts convoys are fitted to."""
LEAST_TREND = 0.15
"""A smaller relative change between the halves of a log gets no warning."""

# Closures (`fitted_scenario.py`)
MOST_CLOSURES_PER_YEAR = 1000
"""The most that a scenario takes."""

# The scenario that is written (`scenario_file.py`)
WARMUP_DAYS = 14
"""Its warm-up."""
FEWEST_CALLS_SIMULATED = 200
"""It runs long enough for this many calls."""
