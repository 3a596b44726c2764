"""The rolling horizon: at each epoch it plans the ships in view, and commits only what starts now.

Start at `planner`, the cycle of one epoch. Its steps are folders, and each imports only from earlier ones:

1. `beliefs`: what to expect of arrivals, handling times and disruptions.
2. `planning`: the problem that the optimizer is given.
3. `futures`: the test of candidate decisions on sampled futures.
4. `publishing`: the berths and times that ships are told.

All tuned constants are in `parameters`. docs/policy.md describes the method.
"""
