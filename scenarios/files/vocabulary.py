"""What the reader of tables must be told about the kind of table that it looks for."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Vocabulary:
    """The words of one kind of table. They pick out its header row, its sheet, separator and encoding."""

    table: str
    """For messages: what the table is called, such as `tide table`."""
    row: str
    """For messages: what one row is called, such as `reading`."""
    knows: Callable[[str], bool]
    """Whether a cell is a header that such a table has."""
    given: frozenset[str] = frozenset()
    """Further headers that the user named, each `squashed`."""
