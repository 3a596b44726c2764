"""A constraint program for CP-SAT of OR-Tools, which is an optional extra. Start at `solving`."""
