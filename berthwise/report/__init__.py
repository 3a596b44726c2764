"""The HTML report of a results folder, and its charts."""
