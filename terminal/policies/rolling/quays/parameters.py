"""The tuned constants of the rolling horizon on quays, where they differ from those for berths.

Units are as in `terminal.policies.rolling.parameters`. A stay is a ship's handling with its most cranes.
"""

# 1. Beliefs

PATIENCE_FCFS_WAITS = 0.5
"""The patience, as a multiple of the longest recent wait under first come, first served.

It is below 1, since on a quay that rule makes long ships wait for long, which a plan can avoid. A port
with a tide but no continuous quay has the patience of separate berths.
"""
LEAST_PATIENCE_STAYS = 1.5
"""The patience where that gives less."""
PAPER_QUEUE = 40
"""How many ships of its queue that rule looks at on paper, so that an overload costs no more per ship."""
SCARCITY_EXPONENT = 4
"""Metres and cranes count in a ship's share of the port as their loads to this power."""
TIDE_DAYS = 12
TIDE_STEP_MIN = 10
"""How far ahead the tide is allowed for, and how finely a rollout knows it."""

# 2. Planning

WORK_PER_MOVE = 9
FULL_WORK_SHIPS = 12
LEAST_WORK_SHIPS = 4
"""The swarm's work for each of the policy's `moves`. Fewer ships get less, down to the last number."""
HORIZON_WAITING = 16
HORIZON_ANNOUNCED = 6
HORIZON_ANNOUNCED_PER_SHIP = 3
"""How many ships are planned: these, and of the announced so many more for each that can lie alongside."""
DISCOUNT_PER_STAY = 0.5
ETA_BUFFER_ERRORS = 0.5
QUAY_PRICE = 0.5
"""The ships kept waiting by a minute of the whole port at full load, per ship that it holds."""
LATE_WEIGHTS = 3.0
"""What an hour beyond the patience costs the swarm on top, in mean weights."""
LIMIT_WEIGHTS = 10.0
"""The same for an hour beyond a ship's limit."""

# 3. Futures

MORE_FUTURES = 2.5
"""The policy's `futures` are multiplied by this, since a quay has more candidates."""
STEEPNESS_SHARE = 0.25
MOST_CANDIDATES = 14
MOST_VARIED_SHIPS = 5
"""How many waiting ships are tried at each end of each gap."""
SEQUENCE_STAYS = 0.8
"""How long a rollout may follow the best schedule."""
FUTURE_STAYS = 3.0
TIDAL_REACH = 1.8
"""Behind a tide both are so much longer, since a missed high water costs ships that come much later."""
CONGESTION_SHARE = 0.45
TOLD_PLACE_SHARE = 0.035
TOLD_PLACE_STAYS = 0.1
"""A start at the told place is worth this share of a published change of berth, up to the second number."""
WORK_PER_SHIP = 12
"""What a ship of a rollout counts for in the budget of futures."""

# 3. Futures: the dispatch rule of a rollout

SIZE_EXPONENT = 0.7
"""A ship's priority index is its stay, times its share of the port to this power, over its weight."""
AGEING = 0.2
"""How far the index falls with each minute of waiting."""
RESERVING_PATIENCES = 0.7
"""A ship that has waited so long reserves the first place that gets free."""
SLACK_WEIGHT = 1.0
"""In choosing a place, leaving the ship's own length of a gap unused is as bad as this many stays between
its departure and its neighbour's."""

# 4. Publishing

MOVE_STAYS = 3.0
SHIFT_STAYS = 0.65
TOUCH_STAYS = 0.05
"""What the published plan must gain for a change of berth, for a change of start that the ship's ETA does
not account for, and for any difference at all."""
MOVE_STAYS_RANGE = 0.7, 8.0
"""The first of these adapts as the cost of a change does at berths, within this range. A plan that is
steadier than it need be forecasts worse."""
OLDEST_PLAN_REPLANS = 2
"""Where no ship can start, the plan is renewed after so many of the scenario's replanning intervals."""
MARGIN_ERRORS = 0.3
"""A ship at sea is told a start so many of its ETA's errors after it could berth, and an hour at most."""
PUBLISHED_LATE_SHARE = 0.5
"""What an hour beyond the patience costs there, as a share of what it costs the swarm."""
REPAIRS_PER_SHIP = 12
"""The moves of ruin and recreate in a round of that search."""
ADVISED_WAIT_SHARE = 0.7
"""How much of the wait that both the swarm and the published plan expect a ship is told to spend at sea."""
