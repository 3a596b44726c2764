"""One berth allocation problem and the ways to solve it. Internal: use `import berthwise`."""
