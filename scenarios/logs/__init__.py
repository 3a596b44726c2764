"""From a terminal's own export to a scenario, in four steps. Each imports only the steps before it.

1. `columns/`: which column holds which field
2. `calls/`: from rows to calls; `calls/reading.py` is the place to start
3. `quay/`: the terminals and berths that the calls imply
4. `fitting/`: a scenario that generates traffic like them
"""
