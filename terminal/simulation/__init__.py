"""The truth in SimPy, what the planner is told of it, the records and the audit. Start at `port`."""
