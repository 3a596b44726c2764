"""Thin commands over the Python interface. Heavy imports wait until a command runs."""
