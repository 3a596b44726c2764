"""The quay that a call log implies."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from scenarios.files.remarks import Remarks, counted
from scenarios.logs.calls.reading import CallLog
from scenarios.logs.quay.limits import BerthEntry, limits_at, widen_to_fit
from scenarios.logs.quay.places import Place, find_places, warn_of_overlaps
from scenarios.logs.quay.terminals import natural_order, with_terminals
from terminal.errors import InputError

_MOST_TERMINALS = 500


@dataclass(frozen=True)
class InferredQuay:
    """Berths as a scenario file lists them, calls that each fit one of them, and what was assumed."""

    berths: list[BerthEntry]
    calls: pd.DataFrame
    reasons: list[str]
    """Why the berths are as they are."""
    warnings: list[str]
    logged_names: list[str]
    """For each berth, its name in the log's berth column, or blank."""
    quays: tuple[dict[str, Any], ...] = ()
    """The continuous quays, as `[[quays]]` tables."""

    @property
    def assumptions(self) -> list[str]:
        """All that a replay of the log takes for granted."""
        return [
            *_summary(self.berths),
            *self.reasons,
            "Each ship takes as long as it really took, at whichever berth.",
        ]


def infer_quay(log: CallLog) -> InferredQuay:
    """Terminals, berths and what fits where, from where and when the ships lay."""
    if (count := log.calls["terminal"].nunique()) > _MOST_TERMINALS:
        raise InputError(
            f"{log.path}: the log names {count:,} terminals; the limit is {_MOST_TERMINALS}. "
            "If that column holds something else, give --map terminal="
        )
    remarks = Remarks()
    calls = with_terminals(log.calls, remarks)
    warn_of_overlaps(calls, remarks)
    berths: list[BerthEntry] = []
    places: list[Place] = []
    terminals = {str(name): there for name, there in calls.groupby("terminal")}
    for terminal in sorted(terminals, key=natural_order):
        there = terminals[terminal]
        found = find_places(there, f"{terminal}: " if terminal else "", remarks)
        limits = {name: limits_at(name, there) for name in {place.berth for place in found}}
        own = [limits[place.berth] | ({"terminal": terminal} if terminal else {}) for place in found]
        widen_to_fit(own, there["length_m"].to_numpy(), there["draft_m"].to_numpy())
        berths += own
        places += found
    names = _names(places, [berth.get("terminal", "") for berth in berths])
    berths = [{"name": name} | berth for name, berth in zip(names, berths, strict=True)]
    reasons = [*remarks.notes, _size_rule(berths)]
    return InferredQuay(berths, calls, reasons, remarks.warnings, [place.berth for place in places])


def _names(places: list[Place], terminals: list[str]) -> list[str]:
    """The log's own names, with the terminal or a number added where they would not be unique."""
    owners = Counter(place.berth for place in places if place.number == 1)
    names: dict[str, None] = {}
    for place, terminal in zip(places, terminals, strict=True):
        if not place.berth:
            name = f"{terminal or 'berth'} #{place.number}"
        else:
            name = f"{terminal} {place.berth}" if owners[place.berth] > 1 else place.berth
            name += f" #{place.number}" if place.number > 1 else ""
        while name in names:
            name += "'"
        names[name] = None
    return list(names)


def _summary(berths: list[BerthEntry]) -> list[str]:
    by_terminal: dict[str, list[str]] = {}
    for berth in berths:
        sizes = [
            f"{berth[key]:g} m {word}"
            for key, word in (("length_m", "long"), ("depth_m", "deep"))
            if key in berth
        ]
        by_terminal.setdefault(berth.get("terminal", ""), []).append(
            f"{berth['name']} ({', '.join(sizes)})" if sizes else berth["name"]
        )
    return [
        f"{counted(len(names), 'berth')}{f' at {terminal}' if terminal else ''}: {', '.join(names)}."
        for terminal, names in by_terminal.items()
    ]


def _size_rule(berths: list[BerthEntry]) -> str:
    if not any("length_m" in berth or "depth_m" in berth for berth in berths):
        return "The log gives no lengths or drafts, so size keeps no ship from any berth."
    return (
        "A berth takes ships up to the largest seen at its terminal, or at the berth itself where larger "
        "ships clearly avoid it."
    )
