"""The tuned constants of the rolling horizon, in the order of its steps. They hold for every scenario.

A name that ends in `_STAYS` is in mean stays at a berth. As a cost, that is so much waiting by a ship of mean
weight. Kernels take these values in when they are compiled, so change them here and not at run time.
"""

# 1. Beliefs

REMEMBERED_SHIPS_PER_GROUP = 400
"""How many of a berth group's latest ships describe its traffic."""
REMEMBERED_SHIPS = 4000
"""Among how many of the whole port's latest ships these are sought."""
TRAFFIC_RENEWALS = 16
"""How often the traffic's figures are renewed while the remembered ships are replaced once."""
HIGHEST_BELIEVED_LOAD = 1.2
"""A cap on the estimated load, since the first few ships can suggest any rate at all."""
PRIOR_SHIPS = 5
"""A kind of ship's mean handling time is trusted by about half once this many have been seen."""
PATIENCE_FCFS_WAITS = 1.3
"""The patience, as a multiple of the longest recent wait under first come, first served."""
LEAST_PATIENCE_STAYS = 3.0
"""The patience where that gives less."""
WAIT_HALF_LIFE_SHIPS = 300
"""The longest wait counts for half after this many more ships per berth, so that a storm is forgotten."""
MOST_PERIODS = 16
"""How many of the coming starts and ends of disruptions are allowed for."""

# 2. Planning

HORIZON_WAITING = 24
"""With more waiting ships than this and one per berth, only a shortlist is planned."""
HORIZON_ANNOUNCED = 16
HORIZON_ANNOUNCED_PER_BERTH = 4
"""How many announced ships are planned: the first number, and the second for each berth."""
HANDLING_SHARE = 0.5
"""What an hour alongside costs a ship, next to an hour at anchor. Its cost to other ships comes on top."""
STEEPNESS_SHARE = 0.1
"""Beyond the patience, each further such share of it adds the mean weight to the cost of an hour's wait."""
DISCOUNT_PER_STAY = 0.5
"""The exponential rate at which a ship's weight falls with the time to its ETA."""
ETA_BUFFER_ERRORS = 1.0
"""By how many of its ETA's typical errors a ship is planned late."""
BERTH_PRICE = 0.25
"""The ships kept waiting by a minute of a berth of average demand, at full load."""
CHANGE_STAYS = 0.03
"""What a change of a told berth or start costs a decision at first, on top of the scenario's own cost."""
CHANGES_PER_CALL = 0.93
CHANGE_GROWTH = 1.02
CHANGE_STAYS_RANGE = 0.01, 0.3
"""That cost grows by a factor with each change of berth beyond so many per call, and shrinks likewise,
within a range. A fixed cost would give up most of a quiet port's saving, and not steady a crowded one."""
INERTIA_STAYS = 0.015
"""What a change of berth must gain besides in the swarm's plan."""
DISTANT_INERTIA_STAYS = 0.08
"""What it must gain on top of that for a ship that is far off."""
CLASSIC_WORK = 400_000
"""The budget of `pso-classic` per epoch: the published 200 iterations, with up to about 60 ships in view."""

# 3. Futures: the candidates

MOST_CANDIDATES = 10
"""How many different decisions are compared."""
MOST_HOLDS = 3
"""How many of them may be the best schedule's starts with one berth held empty."""
SEQUENCE_STAYS = 0.6
SEQUENCE_SHIPS = 3
"""How long, and for how many later ships per berth, a rollout may follow the best schedule."""

# 3. Futures: their length and their costs

FUTURE_STAYS = 2.5
FUTURE_SHIPS = 6.0
LONGEST_FUTURE_STAYS = 7.5
"""A future lasts a few stays, or at a quiet port until a few ships are expected, but no longer than this."""
OVERRUN_SHARE = 0.05
"""A ship that has overrun all likely handling times needs about this share of the expected one again."""
REVIEW_STAYS = 0.2
"""How soon a held berth is reconsidered, at the latest."""
BREACH_STAYS = 5.0
"""The cost of breaking a ship's limit."""
CONGESTION_SHARE = 0.45
"""Work W left at a future's end costs later ships rate * W**2 / (2 * (1 - load)) if they are served in order.

Serving short ships first spares them all but this share of that.
"""
HIGHEST_CONGESTION_LOAD = 0.9
"""A cap on the load in that formula, which keeps it finite."""

# 3. Futures: the dispatch rule of a rollout. Its priority indices and berth penalties are minutes for which
# it would hold a berth, hence small.

PRIORITY_SHARE = 0.07
"""A ship's priority index, as a share of its handling time over its relative weight. The lowest is first."""
FLEXIBILITY_EXPONENT = 0.7
"""The index is multiplied by the share of the berths' capacity that the ship fits, to this power."""
LIGHTEST_SHARE = 0.1
"""In the index, no ship weighs less than this share of the mean."""
AGEING_STAYS = 0.1
"""Beyond the patience, how far the index falls while the cost of an hour rises by the mean weight."""
URGENCY_STAYS = 0.3
URGENT_SLACK_STAYS = 0.7
"""How far the index falls as the slack to a ship's limit runs out, and at what slack that begins."""
SLOWNESS_SHARE = 0.05
"""A berth's penalty per minute of handling there."""
SCARCITY_SHARE = 0.1
"""Its further penalty per minute of work, at a berth of average demand."""
BERTH_CHANGE_SHARE = 0.25
"""The penalty of a berth other than the promised one, as a share of the cost of a change."""

# 3. Futures: ranking and selection

FIRST_ROUND_FUTURES = 12
"""How many futures every candidate is costed on."""
ROUND_GROWTH = 1.5
"""The factor by which each later round raises the number of futures."""
ELIMINATION_STANDARD_ERRORS = 2.0
"""A candidate is eliminated once this many standard errors would not put it clearly ahead of the leader."""
INDIFFERENCE_STAYS = 0.002
"""The indifference zone: a difference in mean cost that is not worth more futures."""
WORK_PER_FUTURE = 1000
"""The budget per future allowed, so that large or crowded ports get fewer. A unit is a ship at a berth."""
LEAST_WORK_PER_SHIP = 6
"""The work that a ship of a rollout counts for, however few the berths."""

# 4. Publishing

FORECAST_FUTURES = 48
"""From how many futures the ships' likely berths and starts are taken."""
FORECAST_STAYS = 1.0
"""How long after the last ETA ships still arrive in those futures."""
FORECAST_BANDWIDTH_MIN = 210
"""Up to what distance a sampled start counts as close to a time."""

# 4. Publishing: what a slot costs, counted in changes of start

BERTH_CHANGE_COST = 2.7
"""Another berth than the told one."""
FOLLOWING_ETA_COST = 0.2
"""A change of start that the ship's own new ETA accounts for."""
NUDGE_COST = 0.2
"""Moving a start at all, even by too little to count as a change."""
CHANGE_DOUBLING_MIN = 120
"""The scenario's cost of a change that doubles these three."""
NOTICE_MIN = (18 * 60, 24 * 60, 32 * 60, 42 * 60)
NOTICE_GAIN = (4.0, 13.0, 13.0, 4.0)
"""The gain from a start that is sure to come true, by how far off it is. Agents book a day ahead."""
LIKELY_BERTH_GAIN = 1.0
"""The gain from a berth that the ship is sure to get."""
FORECAST_ERROR_COST = 0.2
LEAST_SPREAD_MIN = 120
"""The cost of a start that is off the forecast's median by its spread and this much more."""
LIMIT_COST = 2.0
FROZEN_DELAY_COST = 1000.0
"""Ending past a ship's limit, and delaying a frozen ship."""
REPAIR_ROUNDS = 3
REPAIR_NEIGHBOURS = 2
"""How often each ship is planned anew at most, and with how many before and after it in turn."""
GAIN_WITHOUT_NEWS = 2.0
"""What a move must gain in a plan that was taken over, if every ship has a feasible slot in it."""
LEAST_REGRET = 0.3
"""A ship is left in its slot if an empty port would have none for it that is cheaper by this much."""

# 4. Publishing: under a freeze

FREEZE_CHECKED_SHIPS = 4
"""How many of the next announced ships are checked for entering the freeze window without a plan."""
FREEZE_MARGIN_MIN = 120
"""A ship's berth is settled if it is to start within the freeze window and this much more."""
MOST_OVERTAKING_FROZEN = 1
"""A late frozen ship loses its turn only if no more other ships are frozen at its berth."""
FREEZE_ROUNDS = 3
"""How many changes the futures may make to the berths that the swarm gave those ships."""
PROMISE_SPREADS = 1.5
"""By how many spreads after its median start such a ship is told, so that about five in six can keep it."""
PROMISE_ERROR_COST = 0.01
SETTLED_BERTH_GAIN = 100.0
"""What each minute off that time costs, and the gain from the berth that was chosen."""

ADVICE_RISK = 0.4
"""A ship spends at sea at most a wait that it falls short of in this share of futures."""
ADVICE_MARGIN_MIN = 60
ADVICE_MARGIN_SHARE = 0.15
"""It is told to come earlier than that by a fixed margin, and by this share of the time to its ETA."""
