"""Reading problems from files. Start at `reading`; JSON and TOML go on to `named_layout`."""
