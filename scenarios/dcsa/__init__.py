"""Events of the DCSA Port Call standard, 2.0.

`reading.py` finds the events in a file, `ledger.py` sorts them into calls, and `facts.py` says which of a
call's events supersedes which.
"""

from scenarios.dcsa.reading import holds_events, read_events

__all__ = ["holds_events", "read_events"]
