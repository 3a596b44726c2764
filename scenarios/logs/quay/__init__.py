"""Inferring a quay from its calls. Start at `inference.py`.

It finds the `terminals.py`, then the `places.py` of each, then their `limits.py`. The thresholds are in
`tuning.py`.
"""
