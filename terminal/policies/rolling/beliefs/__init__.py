"""Step 1: what the policy believes, from the stated forecast errors and the ships that it has heard of.

`eta_errors`, `handling_times` and `patience` know nothing of berths. `traffic`, `fcfs_reference` and
`periods` describe the berths. Start at `traffic`.
"""
