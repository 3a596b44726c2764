"""The swarm on berth schedules: `long_search` by `regions`, and `short_search` for an epoch."""
