"""The Lagrangian relaxation: lower bounds, and prices that guide the swarm."""
