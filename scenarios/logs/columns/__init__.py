"""Choosing the column of a call log for each field, and reading it. Start at `fields.py`.

`candidates.py` lists the columns that could hold a field, `readings.py` weighs them by a `trial.py` on some
rows, and `hints.py` advises where headers are unknown.

To have another header recognised, add it to `vocabulary.py`.
"""
