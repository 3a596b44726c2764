"""The problem of continuous quays, with cranes and tides. Start at `problem`, then `bounded_search`."""
