"""The swarm on quay schedules: its `steps`, their `regions` and `annealing`, and the `merging` of bests."""
