"""What perfect knowledge of the calls would allow. Start at `best_schedule`."""
