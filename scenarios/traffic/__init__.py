"""From a scenario to the calls and disruptions of one replication. Start at `case.py`.

`preparing.py` makes a case from a scenario's source. Its ships are `generated.py` or `replayed.py`.
"""
