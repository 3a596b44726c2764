"""The problem of separate berths. Start at `problem`, then `bounded_search`."""
