"""From the calls of a log to a scenario that generates traffic like them."""
