"""From a terminal's own export to calls, the quay that they imply, and a fitted scenario."""
