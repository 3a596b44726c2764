"""The account of what became of each row."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Integers
from scenarios.files.remarks import counted
from scenarios.files.tables.opening import Table
from terminal.errors import InputError

ONLY_AT_ANCHOR, REPEATED_HEADER = _NO_CALLS = "lay only at an anchorage", "repeats the header"
"""Reasons that say nothing against the way that the table is read."""
_SAME_FAULT = 3
"""So many rows with one fault point to the reading, not to a slip."""


@dataclass
class RowAccount:
    """Each row is kept, or has a reason for its rejection, or else was filtered out."""

    lines: Integers
    kept: Flags
    reasons: dict[int, str] = field(default_factory=dict)

    def reject(self, rows: Flags, reason: str | Callable[[int], str]) -> None:
        """Reject those of the rows that are still kept."""
        for row in np.flatnonzero(rows & self.kept).tolist():
            self.reasons[row] = reason if isinstance(reason, str) else reason(row)
        self.kept &= ~rows

    def describe(self, rows: Flags) -> str:
        """Such as `3 rows (first on line 7)`, of those still kept; blank if there are none."""
        lines = self.lines[rows & self.kept]
        return f"{counted(len(lines), 'row')} (first on line {lines[0]})" if len(lines) else ""

    def require_rows(self) -> None:
        """Refuse a log of which nothing is left."""
        if not self.kept.any():
            raise InputError(f"no row is a usable call: {self.commonest_reasons()}.")

    def require_most_rows(self) -> None:
        """Refuse a log of which most rows are faulty, unless they are a few with different mistakes."""
        faults = [reason.partition(":")[0] for reason in self.reasons.values() if reason not in _NO_CALLS]
        used, alike = int(self.kept.sum()), max(Counter(faults).values(), default=0)
        if len(faults) > used and alike >= _SAME_FAULT:
            raise InputError(
                f"most rows are rejected, {len(faults):,} of {len(faults) + used:,}: "
                f"{self.commonest_reasons()}. Correct a wrong column with --map, or leave such rows out with "
                '--where: "HEADER!=" drops those that are blank there.'
            )

    def commonest_reasons(self) -> str:
        """The first instance of each of the commonest kinds of rejection."""
        counts: Counter[str] = Counter()
        firsts: dict[str, int] = {}
        for row in sorted(self.reasons):
            kind = self.reasons[row].partition(":")[0]
            counts[kind] += 1
            firsts.setdefault(kind, row)
        parts = []
        for kind, count in counts.most_common(4):
            more = f" and {count - 1:,} more" if count > 1 else ""
            parts.append(f"{self.reasons[firsts[kind]]} (line {self.lines[firsts[kind]]}{more})")
        return "; ".join(parts)

    def rejected_rows(self, table: Table) -> pd.DataFrame:
        """Line, reason and cells. Cells past the last header join the last column."""
        reasons = {int(self.lines[row]): self.reasons[row] for row in sorted(self.reasons)}
        headers = [f"{name} (2)" if name in ("line", "reason") else name for name in table.header.names]
        last = len(headers) - 1
        rows = [
            [line, reason, *cells[:last], (table.separator or " ").join(filter(None, cells[last:]))]
            for (line, reason), cells in zip(reasons.items(), table.texts(reasons), strict=True)
        ]
        return pd.DataFrame(rows, columns=["line", "reason", *headers])
