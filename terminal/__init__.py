"""The port in simulated time. Internal: use `import berthwise`.

Imports point down: `simulation`, `policies`, `model`, `errors`. Start at `simulation.port`.
"""
