"""The port as plain values and their rules. Start at `view`, which is all that a policy sees."""
