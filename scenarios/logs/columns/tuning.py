"""The thresholds by which readings of a table are weighed against each other. Times are in hours."""

# The rows that are judged (`trial.py`)
BLOCKS, BLOCK_ROWS = 8, 30
"""So many runs of neighbouring rows, spread evenly over the table."""

# Plausible times (`trial.py`)
LONGEST_SPELL = 90 * 24
"""A longer wait or stay counts against a reading, and so does a number this far from its row's dates."""
SHORT_WAIT = 6
"""Even in a crowded port, a fifth of the ships berth within this time. A cut-off always lies further back."""
FIXED_LEAD = 3
"""A time that mostly comes the same span before berthing, and more than this, was computed from it."""
ESTIMATE_ERROR = 5 * 24
"""An estimate that usually misses the actual time by more is of another event."""

# The score of a reading, in rows that become calls (`readings.py`)
WAIT_SHOWN = 0.5
"""Gained for each row with a wait to show. So a column is given up once it spoils a third of the rows."""
NEXT_BY_NAME = 0.08
"""Lost on each row, for each column of the field that has a likelier name."""
ESTIMATED, BARE_DATE, VAGUE = 0.15, 0.1, 0.6
"""Lost on each row for an estimate, a day without a time, and a mere `Start` or `End`."""
BENEFIT_OF_DOUBT = 3.5
"""Lost once for passing over a well named column: a few bad rows are mistakes, and say nothing about it."""
MOST_CANDIDATES = 4
"""For each field."""

# Hints (`hints.py`)
MOST_UNKNOWN_TIMES = 12
"""The columns under unknown headers that are tried."""
NEARLY_ALL = 0.9
"""A column that fits this share of the calls, but not all, is mentioned, though never advised."""
