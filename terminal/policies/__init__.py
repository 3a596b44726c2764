"""The policies, which decide which ship takes which berth.

Start at `protocol`, which says what a policy is. `registry` finds one by name. The built-in ones are in
`dispatch`, `fcfs_advised`, `logged`, `pso` (with `pso-fair`) and `pso_classic`; the last two are made of the
parts in `rolling`. `paper` takes any of them through a whole line-up, for today's plan.
"""
