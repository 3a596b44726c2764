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

# Continuous quays (`continuous.py`, `marks.py`, `crowding.py`)
LEAST_SHARE_OF_TERMINAL = 0.05
"""Fewer of a terminal's calls make no quay, and no berth beside a quay."""
LEAST_SHARE_BESIDE = 0.1
"""At a quay, at least this share of the ships berthed beside another."""
USUAL_CLEARANCE_M = 45
"""Where the log shows none. Neighbours lie 43 to 52 m apart in the median at Busan and Barcelona."""

# With positions (`marks.py`)
LEAST_SHARE_PLACED = 0.3
"""The positions at a berth count if this share of its calls have one."""
FEWEST_CLASHES = 3
"""Two berths count their marks separately if this many of their ships shared metres at once,"""
CLASHES_OVER_CHANCE = 0.5
"""and that is more than this share of what chance would give."""
MOST_MET = 100
"""A stay is compared with at most this many that began during it."""
SHARE_PAST_END = 0.01
"""This share of the ships may lie past each end of the quay."""
LEAST_SHARE_OF_LINE = 0.03
"""A stretch far from the others is no part of the quay with fewer of its calls."""
WIDEST_CLEARANCE_M = 100
"""Ships that lie further apart are not neighbours."""
FEWEST_GAPS = 3
"""It takes this many neighbours to show a clearance,"""
CLOSEST_SHARE = 0.1
"""which is the gap that all but this share of them kept."""

# Without positions (`crowding.py`)
FEWEST_CALLS_AT_QUAY = 20
"""Fewer calls do not show a quay."""
LEAST_LENGTH_RATIO = 1.25
"""Nor do ships whose ninth decile of length is less than this many times the first."""
LEAST_SHARE_ROOMY = 0.05
"""A place is a number of berths if this share of the berthings filled it and left metres for another ship,"""
FEWEST_ROOMY = 20
"""these were this many or more,"""
MOST_SHARE_EXCEEDING = 0.05
"""and no more berthings than this share of those went beyond that number."""
SHORTER_BY_ERRORS = 2
"""At a place with no name, the ships of the largest crowds must be shorter by this many standard errors."""
FULLEST_SHARE = 0.03
"""The share of the berthings, the fullest, that show the quay's end,"""
FEWEST_FULLEST = 8
"""if there are this many,"""
SHARP_EDGE_SHARE = 0.02
"""and on average they come within this share of the very fullest."""
CLEARANCES_TRIED_M = range(81)
"""The clearance is sought among these,"""
LIKELY_CLEARANCE_M = 25
"""with a normal prior about this, between the 15 m of the rules and what ports are seen to keep,"""
CLEARANCE_SPREAD_M = 20
"""of this standard deviation. The log shows the clearance if it halves that."""

# Ships' lengths (`lengths.py`)
SHIP_LENGTHS_M = (20, 460)
"""A position that implies a length outside these says nothing of the ship."""
WRONG_LENGTH_RATIO = 1.6
"""A length is wrong if it differs by more than this factor from what the position implies."""

# Stays from moves (`moves.py`)
FEWEST_WITH_MOVES = 10
"""Fewer calls with moves are not fitted."""
CRANE_EXPONENTS_TRIED = tuple(step / 20 for step in range(6, 21))
"""Output grows as the number of cranes to one of these powers."""

# Length and depth (`limits.py`)
LIMIT_P_VALUE = 0.001
"""A berth has its own limit if larger ships would miss it by chance less often than this."""
