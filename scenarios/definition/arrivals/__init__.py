"""Arrival patterns. Start at `patterns.py`, which has their keys.

`processes.py` and `liner.py` draw times from them, both to generate traffic and to fit a pattern to a log.
"""
