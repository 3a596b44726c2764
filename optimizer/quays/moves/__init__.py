"""The compiled moves on a quay schedule: `ruin_and_recreate` on a `layout`, and `priority_list`."""
