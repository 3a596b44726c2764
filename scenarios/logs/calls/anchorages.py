"""Telling places to wait from berths, in logs that list both in one column."""

import re

import pandas as pd

from scenarios.files.cells import Flags, each, folded, unaccented
from scenarios.files.remarks import Remarks, listed, quoted
from scenarios.logs.calls import tuning
from scenarios.logs.calls.occupancy import ships_present
from terminal.errors import InputError

_NAMES = re.compile(
    r"\b(anch|anchor|anchorage|roads|roadstead|rade|rada|mouillage|fondeo|fondeadero|fondeig|fundeio|fundeadouro"
    r"|reede|ankerplaats|рейд)(?![^\W\d])|锚地|錨地|묘박|정박지"
)


def at_anchor(stays: pd.DataFrame, given: list[str], remarks: Remarks) -> Flags:
    """Which of the grouped stays were waits. Without `given` names, anchorages are recognised."""
    places = stays["berth"].to_numpy()
    if given:
        wanted = {folded(name) for name in given}
        present = {folded(place): place for place in pd.unique(places) if place}
        if absent := sorted(wanted - set(present) - {"none"}):
            berths = listed(present.values(), 30) or "not given"
            raise InputError(f"--anchorage: no row is at {listed(absent)}. The berths are {berths}.")
        return each(places, lambda place: folded(place) in wanted, bool)
    named = each(places, lambda place: is_anchorage(place, []), bool) & _has_berths(stays)
    if named.any():
        remarks.notes.append(f"Time at {listed(pd.unique(places[named]))} is waiting, not handling.")
    # A place that only behaves like an anchorage may yet be a berth, so a call that lay only there stays.
    likely = stays["berth"].isin(_waiting_places(stays[~named], remarks)).to_numpy()
    went_elsewhere = (
        pd.Series(~likely & ~named).groupby(stays["group"].to_numpy()).transform("any").to_numpy()
    )
    flags: Flags = named | (likely & went_elsewhere)
    return flags


def is_anchorage(place: str, given: list[str]) -> bool:
    """Whether a place is among the `given` anchorages or, with none given, has the name of one."""
    return folded(place) in map(folded, given) if given else _NAMES.search(unaccented(place)) is not None


def _has_berths(stays: pd.DataFrame) -> bool:
    """False for a log of work done at anchor, whose places are then its berths."""
    return any(not _NAMES.search(unaccented(place)) for place in pd.unique(stays["berth"]))


def _waiting_places(stays: pd.DataFrame, remarks: Remarks) -> list[str]:
    moves_on = (stays["group"] == stays["group"].shift(-1)) & (stays["berth"] != stays["berth"].shift(-1))
    counts = moves_on.groupby(stays["berth"]).agg(["sum", "size"])
    counts = counts[
        (counts["size"] >= tuning.ANCHORAGE_FEWEST_STAYS)
        & (counts["sum"] >= tuning.ANCHORAGE_SHARE_MOVING_ON * counts["size"])
    ]
    places = []
    for place, moved, total in counts.drop("", errors="ignore").itertuples():
        there = stays.loc[stays["berth"] == place, ["berthed", "departed"]].dropna()
        peak = ships_present(there["berthed"].to_numpy(), there["departed"].to_numpy()).max(initial=0)
        if peak >= tuning.ANCHORAGE_SHIPS_AT_ONCE:
            places.append(place)
            remarks.warnings.append(
                f"{quoted(place)} looks like an anchorage: up to {peak} ships lay there at once, and "
                f"{moved:,} of {total:,} went straight on to a berth. Time there counts as waiting. If it "
                "is a berth, give --anchorage none."
            )
    return places
