"""Today's plan. A `port.py` and a `state.py` make a `situation.py`, and `planning.py` makes a `plan.py`."""
