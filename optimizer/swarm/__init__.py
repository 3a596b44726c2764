"""What a particle swarm is, whatever the problem: bests, budgets and restarts. Start at `particles`."""
