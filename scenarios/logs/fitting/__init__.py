"""From the calls of a log to a scenario that generates traffic like them.

Start at `fitted_scenario.py`. The thresholds are in `tuning.py`.
"""
