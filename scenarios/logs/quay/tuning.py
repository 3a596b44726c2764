"""The thresholds by which a quay is inferred from its calls."""

# Terminals (`terminals.py`)
FEWEST_RETURNS = 50
"""Calls by returning ships that it takes to group berths into terminals."""
MOST_BERTHS_GROUPED = 300
"""More berths than this are not grouped."""
LEAST_MOVES_OVER_CHANCE = 0.3
"""Two groups are one terminal if ships move between them this often, relative to chance."""
FEWEST_CALLS_ALONE = 5
"""A berth of no terminal is a terminal of its own if it has this many calls."""
MOST_CHANGES_ACROSS = 0.7
"""A group falls in two if ships change berth across the halves less often than this, relative to within,"""
HALVES_P_VALUE = 0.001
"""by more than chance at this level,"""
LEAST_WAIT_BESIDE_ROOM = 0.1
"""and spent this share of their waiting with their own half full and a berth free in the other."""
MOST_BERTHS_HALVED = 12
"""A group with more regular berths than this is not searched for halves."""

# Ships that lay together (`alongside.py`)
HANDOVER_SECONDS = 3600
"""Stays that overlap by up to this, and a tenth of the stay, follow one another."""
SHORT_OVERLAP_SECONDS = 3 * 3600
"""At a berth that mostly has one ship, so do those that overlap by up to this, and a quarter of the stay."""
PROMPTEST_SHARE = 0.05
"""The wait of this share of the ships is the way in, and no sign of a queue."""

# The number of berths (`places.py`)
SHARE_UNPLACED = 0.01
"""This share of the calls may overlap others without proving another berth."""
FEWEST_CALLS_TO_DROP = 50
"""With fewer calls, no berth is left out as seldom used."""
OVERFLOW_SHARE = 0.15
"""A last berth that more than this share of the calls needed is a regular one."""
HIGHEST_OCCUPANCY = 0.85
"""No overflow berth is left out if the others would then be this busy."""
IDLE_TIME_SHARE = 0.05
"""A last berth is left out all the same if it was in use for no more than this share of the time,"""
IDLE_DEMAND_SHARE = 0.15
"""and this share of the time in which a ship wanted it."""
RARE_TIME_SHARE = 0.02
"""Where no waits are logged, a berth beyond those named must be in use for more of the time than this."""
ASSUMED_OCCUPANCY = 0.7
"""Sets the number of berths where the log has neither berths nor berthing times."""

# Length and depth (`limits.py`)
LIMIT_P_VALUE = 0.001
"""A berth has its own limit if larger ships would miss it by chance less often than this."""
