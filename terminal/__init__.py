"""The quay in simulated time. Internal: use `import berthwise`."""
