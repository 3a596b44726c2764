"""Keeping users' text as text in CSV files: a spreadsheet would run a cell such as `=1+1`."""

import re
from collections.abc import Iterable

import pandas as pd

# Text that already starts with apostrophes before such a character gets one more, so that reading is exact.
_RISKY = r"'*[=+\-@\t\r]"
_is_risky = re.compile(_RISKY).match


def guarded(text: str) -> str:
    """The text, with an apostrophe before it if it looks like a formula."""
    return f"'{text}" if _is_risky(text) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    return text[1:] if text.startswith("'") and _is_risky(text) else text


def guard(frame: pd.DataFrame, columns: Iterable[str]) -> pd.DataFrame:
    """A copy in which the named text columns have an apostrophe before anything formula-like."""
    return _replace(frame, columns, f"^({_RISKY})", r"'\1")


def unguard(frame: pd.DataFrame, columns: Iterable[str]) -> pd.DataFrame:
    """The inverse of `guard`."""
    return _replace(frame, columns, f"^'({_RISKY})", r"\1")


def _replace(frame: pd.DataFrame, columns: Iterable[str], pattern: str, by: str) -> pd.DataFrame:
    # Names repeat and few are risky, so only the distinct ones are searched.
    search = re.compile(pattern).search
    risky = [
        name
        for name in columns
        if name in frame
        and any(isinstance(text, str) and search(text) for text in frame[name].unique().tolist())
    ]
    return frame.assign(**{name: frame[name].str.replace(pattern, by, regex=True) for name in risky})
