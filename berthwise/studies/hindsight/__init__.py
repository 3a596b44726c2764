"""What perfect knowledge of the calls would allow. Start at `best_schedule`, or for quays at `at_quays`."""
