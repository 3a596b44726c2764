"""How a particle moves among berth schedules: by `regions` in a long search, `whole` in a short one."""
