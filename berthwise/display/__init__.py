"""A summary as tables of text, for the terminal, notebooks and the report alike."""
