"""Step 2: the problem that the optimizer is given at an epoch.

Start at `horizon`, the ships and berths to plan. `commitments` adds what the ships were last told,
`subproblems` splits the horizon by berth group, and `objective` makes the problem of all three.
"""
