"""The quay that a call log implies."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from scenarios.call_logs.reading import CallLog


@dataclass(frozen=True)
class InferredQuay:
    """Berths as a scenario file lists them, the calls that use them, and what was assumed."""

    berths: list[dict[str, Any]]
    calls: pd.DataFrame
    assumptions: list[str]
    warnings: list[str]


def infer_quay(log: CallLog) -> InferredQuay:
    """The berths that the log names."""
    pairs = log.calls[["berth", "terminal"]].drop_duplicates("berth").sort_values("berth").to_numpy()
    berths = [{"name": name} | ({"terminal": terminal} if terminal else {}) for name, terminal in pairs]
    return InferredQuay(berths, log.calls, [], [])
