"""What the reader tells the user about a file, besides its content."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from scenarios.files.cells import tidy


@dataclass
class Remarks:
    """Notes say how the file was read; warnings say what may make the answer wrong."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def quoted(text: str, longest: int = 60) -> str:
    """A user's text for a message: on one line, free of control characters, and not too long."""
    text = tidy(text)
    return f"'{text}'" if len(text) <= longest else f"'{text[:longest]}...'"


def listed(texts: Iterable[str], most: int = 8) -> str:
    """Quoted texts, with a count in place of those past the first few."""
    every = list(texts)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quoted, every[:most])) + more


def counted(count: int, noun: str) -> str:
    """Such as `1 row` or `1,200 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
