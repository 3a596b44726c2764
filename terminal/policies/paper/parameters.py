"""The tuned constants of a plan for a line-up. Costs are minutes of the ship's own waiting.

None depends on the time or on the other ships, so that a plan stays as it is while time passes.
"""

TOUCH_MIN = 120
SHIFT_MIN = 60
MOVE_MIN = 120
"""What any difference from a told slot costs; and on top, a change of start and a change of berth."""
FULL_COST_STAY_MIN = 8 * 60
"""For a ship with a shorter stay, these are less in proportion."""
TOLD_WAIT_SHARE = 0.3
MOST_TOLD_WAIT_MIN = 24 * 60
"""Any difference also costs this share of the told wait, up to so long a one. So a gap in a long queue does
not move every ship behind it."""
FROZEN_FACTOR = 100.0
"""How much dearer they are for a ship whose told start lies within the scenario's freeze."""
NEWS_FACTOR = 2.0
DOUBLING_CHANGES = 2
"""How much dearer changes are when news is fitted in, so that it spreads to few ships. In the choice among
drafts they grow by as much again with each so many changes, up to `MOST_FACTOR`."""
MOST_FACTOR = 10.0
SETTLED_SHARE = 0.75
"""A new plan has no move left that would pay at this share of the costs, so none is on the verge of it."""

PATIENCE_MIN = 24 * 60
LATE_WEIGHTS = 1.0
"""A minute beyond so long a wait costs so much more."""
STRANDED_MIN = 48 * 60
"""To spare the others a change, no ship that has missed its slot is put back by more than this."""

NEIGHBOURS = 14
"""How many of the ships that start before a waiting one has sailed may make way for it."""
GROUP_SIZES = 1, 2, 4, 7
"""How many of them do so at once."""
REACH_MIN = 3 * 24 * 60
"""How long after the last of them has sailed a stay that is moved may end."""
TIDE_REACH_MIN = 30 * 24 * 60
"""How long after the plan's last departure tidal windows are worked out."""
