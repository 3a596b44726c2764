"""The error for a problem or a budget that cannot be used."""


class ProblemError(ValueError):
    """The message gives the cause. Whoever read the problem from a file adds the file's name."""
