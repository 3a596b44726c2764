"""Step 3: choosing what starts now, by testing candidate decisions on sampled futures.

Start at `evaluation`. It draws futures (`sampling`), costs each of the `candidates` on them (`rollout`,
prepared by `rollout_setup`), and leaves the choice to `selection`, which knows nothing of berths.
"""
