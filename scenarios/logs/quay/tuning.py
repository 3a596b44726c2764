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

# The number of berths (`places.py`)
HANDOVER_SECONDS = 3600
"""Stays that overlap by up to this, and a tenth of the stay, follow one another."""
SHARE_UNPLACED = 0.01
"""This share of the calls may overlap others without proving another berth."""
FEWEST_CALLS_TO_DROP = 50
"""With fewer calls, no berth is left out as seldom used."""
OVERFLOW_SHARE = 0.15
"""A last berth that more than this share of the calls needed is a regular one."""
HIGHEST_OCCUPANCY = 0.85
"""No overflow berth is left out if the others would then be this busy."""
ASSUMED_OCCUPANCY = 0.7
"""Sets the number of berths where the log has neither berths nor berthing times."""

# Length and depth (`limits.py`)
LIMIT_P_VALUE = 0.001
"""A berth has its own limit if larger ships would miss it by chance less often than this."""
