"""From a scenario to the calls and disruptions of one replication. Start at `case.py`.

`preparing.py` makes a case from a scenario's source. Its ships are `generated.py` or `replayed.py`.
`fitting_in.py` checks that they have a place and water, and `doubts.py` warns of keys that have no effect.
"""
