"""The compiled local search, and the step that moves a particle."""
