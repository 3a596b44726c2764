"""The solvers side by side: `python -m benchmarks.solver`."""
