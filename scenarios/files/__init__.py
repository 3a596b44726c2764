"""Writing files so that nothing is lost and text stays text."""
