"""Joining words into a command that cmd.exe, PowerShell and POSIX shells all read the same way."""

import os
import re
import shlex
from collections.abc import Iterable

_NEEDS_NO_QUOTES = re.compile(r"[\w+=:,./-]+%?", re.ASCII)
# What some shell acts on even between double quotes: a quote (to PowerShell a curly one too), a variable,
# an escape, or bash's history.
_ACTIVE_IN_QUOTES = re.compile(r'["“”„$`\n]|%.+%|\\\\|\\$|![^ =]')


def join_words(words: Iterable[str], *, windows: bool = os.name == "nt") -> str:
    """Double quotes are the only ones that all three know. A word that they cannot protect everywhere is
    quoted for this system's own shell: cmd.exe on Windows, else a POSIX shell."""
    return " ".join(_quoted(word, windows) for word in words)


def _quoted(word: str, windows: bool) -> str:
    if _NEEDS_NO_QUOTES.fullmatch(word):
        return word
    if not _ACTIVE_IN_QUOTES.search(word):
        return f'"{word}"'
    if not windows:
        return shlex.quote(word)
    # A Windows program halves the backslashes before a quote, and takes two quotes for one.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
