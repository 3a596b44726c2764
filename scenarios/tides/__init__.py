"""From a scenario's `[port]` and `[tide]` to the channel that ships pass. Start at `channel.py`."""
