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
