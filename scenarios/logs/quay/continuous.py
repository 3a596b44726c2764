"""Which of a terminal's calls lay along a continuous quay."""

import math
from dataclasses import dataclass

import pandas as pd

from scenarios.files.remarks import listed, quoted
from scenarios.logs.quay import crowding, marks, tuning
from scenarios.logs.quay.places import places_needed
from scenarios.logs.quay.terminals import natural_order


@dataclass(frozen=True)
class FoundQuay:
    """A continuous quay, and the evidence for it."""

    berths: list[str]
    """Its names in the log's berth column, of which one may be blank."""
    length_m: float
    clearance_m: float
    clearance_shown: bool
    """False if the clearance is only assumed."""
    positions: pd.DataFrame | None = None
    """`from_m` and `to_m` of the calls that have them, on the quay's own scale."""

    def reason(self, name: str) -> str:
        """Why it is a quay, and how it was measured."""
        berths = sorted(filter(None, self.berths), key=natural_order)
        if self.positions is None:
            text = (
                f"Ships of many lengths lay at {quoted(name)} together, so it is a continuous quay, as long "
                "as it takes to hold them. A quay that was never full is longer than that."
            )
        else:
            along = f", along which {listed(berths)} lie" if len(berths) > 1 else ""
            text = f"The ships' positions show {quoted(name)} to be a continuous quay{along}."
        return text if self.clearance_shown else f"{text} Its clearance does not show, and is assumed."


def find_quays(calls: pd.DataFrame) -> list[FoundQuay]:
    """The quays of one terminal, from calls whose lengths have been filled in."""
    if calls["length_m"].isna().any():
        return []
    quays = _by_positions(calls)
    rest = at_berths(calls, quays)
    timed = rest[rest["berthed"].notna()]
    if 2 * len(timed) <= len(rest):
        return quays
    use = timed["berth"].value_counts()
    names = [str(name) for name in use.index[use >= tuning.LEAST_SHARE_OF_TERMINAL * use.max()]]
    if set(names) - {""} and use.get("", 0) < len(timed) / 2:
        names = [name for name in names if name]
    if places_needed(timed, named=int((use.index != "").sum())) <= len(names):
        return quays
    for name in names:
        # Calls with no berth lay at the only place that there is.
        there = timed[timed["berth"].isin([name, ""] if len(names) == 1 else [name])]
        if crowding.is_continuous(there, named=bool(name or calls["terminal"].iloc[0])):
            quays.append(_holding(there, [name], *crowding.measure(there)))
    return quays


def _by_positions(calls: pd.DataFrame) -> list[FoundQuay]:
    placed, quays = marks.placed(calls), []
    for berths in marks.lines(placed):
        there = marks.from_zero(placed[placed["berth"].isin(berths)])
        if len(there) >= tuning.LEAST_SHARE_OF_TERMINAL * len(calls) and (size := marks.measure(there)):
            everyone = calls[calls["berth"].isin(berths)]
            quays.append(_holding(everyone, berths, *size, there[["from_m", "to_m"]]))
    return quays


def _holding(
    calls: pd.DataFrame,
    berths: list[str],
    length_m: float,
    clearance_m: float,
    clearance_shown: bool,
    positions: pd.DataFrame | None = None,
) -> FoundQuay:
    """The quay in whole metres, and no shorter than its longest ship."""
    length_m = math.ceil(round(max(length_m, calls["length_m"].max()), 2))
    return FoundQuay(berths, length_m, round(clearance_m), clearance_shown, positions)


def at_berths(calls: pd.DataFrame, quays: list[FoundQuay]) -> pd.DataFrame:
    """The calls of a terminal that prove berths beside its quays: not strays, nor those with no berth."""
    if not quays:
        return calls
    rest = calls[~calls["berth"].isin(["", *(name for quay in quays for name in quay.berths)])]
    return rest if len(rest) >= tuning.LEAST_SHARE_OF_TERMINAL * len(calls) else rest.iloc[:0]


def named_by_line(calls: pd.DataFrame) -> pd.DataFrame:
    """The calls, with one name for the berths that their positions show to be one quay."""
    names = {name: quay.berths[0] for quay in _by_positions(calls) for name in quay.berths}
    return calls.assign(berth=calls["berth"].replace(names)) if names else calls
