"""A length for every ship, as a continuous quay needs."""

import numpy as np
import pandas as pd

from scenarios.files.remarks import Remarks, counted, quoted
from scenarios.logs.quay import tuning


def spare_m(calls: pd.DataFrame) -> float:
    """How much more quay a ship is usually allotted than its length."""
    spare = (calls["to_m"] - calls["from_m"] - calls["length_m"]).dropna()
    return max(0.0, float(spare.median())) if len(spare) else 0.0


def checked_lengths(calls: pd.DataFrame, remarks: Remarks) -> "pd.Series[float]":
    """The lengths. One that is missing or contradicted comes from the vessel's other calls or position."""
    logged, taken = calls["length_m"], calls["to_m"] - calls["from_m"]
    spare = (taken - logged).groupby([calls["terminal"], calls["berth"]]).transform("median")
    implied = (taken - spare.fillna(spare_m(calls)).clip(lower=0)).round(2)
    implied = implied.where(implied.between(*tuning.SHIP_LENGTHS_M))
    agrees = (logged / implied).between(1 / tuning.WRONG_LENGTH_RATIO, tuning.WRONG_LENGTH_RATIO)
    # If the vessel's other calls bear its length out, the position is what is wrong.
    borne_out = agrees.groupby([calls["vessel"], logged]).transform("sum") > 0
    wrong = logged.notna() & implied.notna() & ~agrees & ~borne_out
    known = logged.mask(wrong)
    lengths: pd.Series[float] = known.fillna(known.groupby(calls["vessel"]).transform("median")).fillna(
        implied
    )
    if wrong.any():
        first = calls.assign(mended_m=lengths)[wrong].iloc[0]
        remarks.warnings.append(
            f"The length does not suit the position in {counted(int(wrong.sum()), 'call')}, such as "
            f"{first['length_m']:g} m for {quoted(first['vessel'])} (line {first['line']}), "
            f"which is taken to be {first['mended_m']:g} m long."
        )
    return lengths


def with_lengths(calls: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """The calls, with missing lengths filled in, and those replaced that their positions contradict."""
    logged, lengths = calls["length_m"], checked_lengths(calls, remarks)
    if lengths.isna().all():
        return calls
    for key in (["terminal", "class"], ["terminal"]):
        lengths = lengths.fillna(lengths.groupby([calls[name] for name in key]).transform("median"))
    if missing := int(np.isnan(logged).sum()):
        remarks.warnings.append(
            f"The log has no length for {counted(missing, 'call')}. Each is given that of its vessel's other "
            "calls, or else of its position, or else the median of ships like it."
        )
    return calls.assign(length_m=lengths.fillna(lengths.median()))
