"""Inferring a quay from its calls. Start at `inference.py`.

It finds the `terminals.py`, with their `halves.py`. Of each it finds the `continuous.py` quays, measured by
their `marks.py` or by the `crowding.py` of ships there, and the `places.py` of the other calls with their
`limits.py`. All rest on who lay `alongside.py` together. `lengths.py` mends the ships' lengths, `moves.py`
relates stays to cargo, and the thresholds are in `tuning.py`.

On that quay, `delays.py` reads the approach, the changeover and the `closures.py` from the `movements.py`.
"""
