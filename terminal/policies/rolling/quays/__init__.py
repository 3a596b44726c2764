"""The same four steps for a port with a quay or a tide, where a berth is a quay that holds one ship.

Start at `planner`. It believes (`traffic`, `fcfs_reference`), plans (`horizon`, `objective`), tests
`candidates` on futures (`evaluation`, `rollout`, `placing`), and publishes (`promises`, `steadying`,
`repair`, `timetable`).
"""
