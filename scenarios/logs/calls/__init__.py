"""From the rows of a log to calls, with an account of every row. Start at `reading.py`.

Rows become stays (`stays.py`), of which some were at anchor (`anchorages.py`), and stays become calls
(`merging.py`). `writing.py` saves them as a clean log. The thresholds are in `tuning.py`.
"""
