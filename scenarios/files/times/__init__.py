"""From the many ways of writing a date and a time to seconds on one clock. Start at `parsing.py`.

`layouts.py` finds where a cell's numbers stand, `written.py` takes them out, `order.py` tells the day from
the month, and `zones.py` puts all on one clock.
"""
