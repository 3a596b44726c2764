"""What can be concluded from replications. Start at `estimates`."""
