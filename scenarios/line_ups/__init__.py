"""The ships that are due at a real port. Start at `port_calls.py`; `reading.py` gets them from files."""
