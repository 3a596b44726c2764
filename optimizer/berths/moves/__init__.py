"""The compiled moves on a berth schedule. Start at `sequences`, which they all work on."""
