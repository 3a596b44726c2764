"""The swarm on quay schedules: its `steps`, the `regions` that they search, and the `merging` of bests."""
