"""The parts of the two rolling-horizon policies. docs/policy.md tells how they fit together."""
