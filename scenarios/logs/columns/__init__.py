"""Choosing the column of a call log for each field, and reading it. Start at `fields.py`.

To have another header recognised, add it to `vocabulary.py`.
"""
