"""From a scenario's `[port]` and `[tide]` to the channel that ships pass. Start at `channel.py`.

`reading.py` reads a tide table: `columns.py` finds its times and heights, `clock.py` and `heights.py` settle
their zone, unit and datum, and `curve.py` joins them. `synthetic.py` makes a tide without a table.
"""
