"""What to simulate, and how often. Internal: use `import berthwise`."""
