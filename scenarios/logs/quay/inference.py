"""The quay that a call log implies."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scenarios.definition.scenario import MOST_BERTHS, MOST_QUAYS
from scenarios.files.remarks import Remarks, counted
from scenarios.logs.calls.reading import CallLog
from scenarios.logs.quay.continuous import FoundQuay, at_berths, find_quays, named_by_line
from scenarios.logs.quay.lengths import with_lengths
from scenarios.logs.quay.limits import BerthEntry, limits_at, widen_to_fit
from scenarios.logs.quay.moves import fit_moves
from scenarios.logs.quay.places import Place, find_places, warn_of_overlaps
from scenarios.logs.quay.terminals import natural_order, with_terminals
from terminal.errors import InputError

_MOST_TERMINALS = 500


@dataclass(frozen=True)
class InferredQuay:
    """Berths and quays as a scenario file lists them, calls that each fit one, and what was assumed."""

    berths: list[BerthEntry]
    calls: pd.DataFrame
    """With `quay`: the name of the continuous quay at which the ship lay, or blank. `from_m` and `to_m` are
    on that quay's scale, and span all that the ship was allotted, so they may end a clearance past it."""
    reasons: list[str]
    """Why the berths and quays are as they are."""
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
            *map(_quay_summary, self.quays),
            *self.reasons,
            "Each ship takes as long as it really took, wherever it lies.",
        ]


def infer_quay(log: CallLog) -> InferredQuay:
    """Terminals, berths, quays and what fits where, from where and when the ships lay."""
    if (count := log.calls["terminal"].nunique()) > _MOST_TERMINALS:
        raise InputError(
            f"{log.path}: the log names {count:,} terminals; the limit is {_MOST_TERMINALS}. "
            "If that column holds something else, give --map terminal="
        )
    remarks = Remarks()
    calls, found = _find_quays(log.calls, remarks)
    berths: list[BerthEntry] = []
    places: list[Place] = []
    quays: list[BerthEntry] = []
    terminals = _by_terminal(calls)
    elsewhere = {terminal: at_berths(there, found[terminal]) for terminal, there in terminals.items()}
    warn_of_overlaps(pd.concat(elsewhere.values()), remarks)
    for terminal, there in terminals.items():
        label, tie = (f"{terminal}: ", {"terminal": terminal}) if terminal else ("", {})
        rest = elsewhere[terminal]
        own_places = find_places(rest, label, remarks) if len(rest) else []
        limits = {name: limits_at(name, there) for name in {place.berth for place in own_places}}
        own = [limits[place.berth] | tie for place in own_places]
        own_quays = [_quay_table(quay, there) | tie for quay in found[terminal]]
        widen_to_fit(own + own_quays, there["length_m"].to_numpy(), there["draft_m"].to_numpy())
        berths += own
        places += own_places
        quays += own_quays
        if fit := fit_moves(there):
            remarks.notes.append(f"{label}{fit}")
    for count, most, word in ((len(berths), MOST_BERTHS, "berths"), (len(quays), MOST_QUAYS, "quays")):
        if count > most:
            raise InputError(
                f"{log.path}: it takes {count:,} {word} to hold these ships, and a port may have {most}. "
                f"Check the columns that were read ({log.notes[1].removeprefix('Columns: ')}), or keep one "
                "terminal's calls with --where HEADER=VALUE."
            )
    names = _names(places, [berth.get("terminal", "") for berth in berths])
    berths = [{"name": name} | berth for name, berth in zip(names, berths, strict=True)]
    evidence = [quay for terminal in terminals for quay in found[terminal]]
    quays = _named_quays(quays, evidence, names)
    reasons = [quay.reason(table["name"]) for quay, table in zip(evidence, quays, strict=True)]
    reasons = [*remarks.notes, *reasons, *([_size_rule(berths)] if berths else [])]
    calls, logged = _on_quays(calls, quays, evidence), [place.berth for place in places]
    return InferredQuay(berths, calls, reasons, remarks.warnings, logged, tuple(quays))


def _by_terminal(calls: pd.DataFrame) -> dict[str, pd.DataFrame]:
    terminals = {str(name): there for name, there in calls.groupby("terminal")}
    return {name: terminals[name] for name in sorted(terminals, key=natural_order)}


def _find_quays(logged: pd.DataFrame, remarks: Remarks) -> tuple[pd.DataFrame, dict[str, list[FoundQuay]]]:
    """The calls with their terminals, and each terminal's quays. Lengths are mended only if there are any."""
    about_lengths = Remarks()
    mended = with_lengths(logged, about_lengths)
    # Ships that keep to one end of a quay do not make that end a terminal.
    named = (logged["terminal"] != "").any()
    grouped = logged if named else logged.assign(berth=named_by_line(mended)["berth"])
    terminal = with_terminals(grouped, remarks)["terminal"]
    mended = mended.assign(terminal=terminal)
    found = {name: find_quays(there) for name, there in _by_terminal(mended).items()}
    if not any(found.values()):
        return logged.assign(terminal=terminal), found
    remarks.warnings += about_lengths.warnings
    return mended, found


def _quay_table(quay: FoundQuay, calls: pd.DataFrame) -> BerthEntry:
    """It has a depth only if the deepest ships of its terminal, whose calls these are, clearly avoid it."""
    here = calls.assign(berth=np.where(calls["berth"].isin(quay.berths), "quay", ""))
    depth_m = limits_at("quay", here).get("depth_m", np.inf)
    shallow = {"depth_m": depth_m} if depth_m < calls["draft_m"].max() else {}
    return {"length_m": quay.length_m, "clearance_m": quay.clearance_m} | shallow


def _named_quays(tables: list[BerthEntry], quays: list[FoundQuay], taken: list[str]) -> list[BerthEntry]:
    """Each under its one name in the log, or else its terminal's. A dot would break the keys of `--set`."""
    named: dict[str, BerthEntry] = {}
    for table, quay in zip(tables, quays, strict=True):
        logged, terminal = [name for name in quay.berths if name], table.get("terminal", "")
        base = logged[0] if len(logged) == 1 else terminal
        base = base.replace(".", "").strip()[:190] or "Quay"
        name, number = base, 1
        while name in named or name in taken:
            number += 1
            name = f"{base}-{number}"
        named[name] = {"name": name} | table
    return list(named.values())


def _on_quays(calls: pd.DataFrame, tables: list[BerthEntry], quays: list[FoundQuay]) -> pd.DataFrame:
    calls = calls.assign(quay="", from_m=np.nan, to_m=np.nan)
    for table, quay in zip(tables, quays, strict=True):
        there = (calls["terminal"] == table.get("terminal", "")) & calls["berth"].isin(quay.berths)
        calls.loc[there, "quay"] = table["name"]
        if quay.positions is not None:
            calls.loc[quay.positions.index, ["from_m", "to_m"]] = quay.positions
    return calls


def _quay_summary(quay: BerthEntry) -> str:
    at = f" at {quay['terminal']}" if quay.get("terminal", quay["name"]) != quay["name"] else ""
    deep = f", {quay['depth_m']:g} m deep" if "depth_m" in quay else ""
    return (
        f"A continuous quay{at}: {quay['name']} ({quay['length_m']:,g} m long{deep}, "
        f"{quay['clearance_m']:g} m between ships)."
    )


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
