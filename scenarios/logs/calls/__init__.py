"""From the rows of a log to calls, with an account of every row. Start at `reading.py`.

Rows become stays (`stays.py`), of which some were at anchor (`anchorages.py`), and stays become calls
(`merging.py`). Before that, rows that each give one event (`events.py`) or a part of a stay
(`split_stays.py`) get the times of the whole stay.
`writing.py` saves them as a clean log. The thresholds are in `tuning.py`.
"""
