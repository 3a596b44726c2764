"""Putting the fitted parts together."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scenarios.definition.berths import BerthTable
from scenarios.definition.occupancy import calls_per_day
from scenarios.definition.quays import QuayTable
from scenarios.definition.ship_classes import ShipClass
from scenarios.files.remarks import Remarks, counted, listed
from scenarios.logs.calls.reading import CallLog
from scenarios.logs.fitting import tuning
from scenarios.logs.fitting.arrivals import ArrivalsFit, fit_arrivals
from scenarios.logs.fitting.classes import class_names, ordered_classes, size_range
from scenarios.logs.fitting.cranes import crane_keys, work_keys
from scenarios.logs.fitting.handling import HandlingFit, berth_speeds, fit_handling
from scenarios.logs.fitting.quality import rounded
from scenarios.logs.quay.delays import Delays, estimate_delays
from scenarios.logs.quay.inference import infer_quay
from scenarios.logs.quay.limits import BerthEntry, widen_to_fit
from scenarios.logs.quay.moves import fit_moves
from terminal.errors import InputError


@dataclass(frozen=True)
class FittedClass:
    """A `[[ship_classes]]` table, and the fit of its handling times."""

    table: dict[str, Any]
    handling: HandlingFit


@dataclass(frozen=True)
class FittedScenario:
    """The tables of a scenario that generates traffic like a log's."""

    log: CallLog
    berths: list[BerthEntry]
    classes: list[FittedClass]
    arrivals: ArrivalsFit
    assumptions: list[str]
    warnings: list[str]
    quays: list[BerthEntry]
    port: dict[str, float]
    disruptions: list[dict[str, Any]]

    @property
    def occupancy(self) -> float:
        """As a scenario file defines it."""
        classes = [ShipClass(**ships.table) for ships in self.classes]
        berths = [BerthTable(**berth) for berth in self.berths]
        quays = [QuayTable(**quay).quay() for quay in self.quays]
        return float(self.arrivals.table["per_day"] / calls_per_day(1, classes, berths, quays))


def fit_scenario(log: CallLog) -> FittedScenario:
    """Fit berths, quays, delays, classes, handling times and arrivals."""
    if log.calls["arrival"].nunique() < 2:
        raise InputError(
            f"{log.path}: an arrival rate needs at least two calls that arrive at different times."
        )
    quay = infer_quay(log)
    delays = estimate_delays(quay.calls, quay.berths, quay.quays)
    remarks = Remarks([*quay.reasons, *delays.notes], list(quay.warnings))
    berths = [dict(berth) for berth in quay.berths]
    quays = [dict(table) for table in quay.quays]
    classes: list[FittedClass] = []
    terminals = list(dict.fromkeys(place.get("terminal", "") for place in berths + quays))
    for terminal in terminals:
        calls = delays.calls[delays.calls["terminal"] == terminal]
        own = [
            (berth, name)
            for berth, name in zip(berths, quay.logged_names, strict=True)
            if berth.get("terminal", "") == terminal
        ]
        own_quays = [table for table in quays if table.get("terminal", "") == terminal]
        for table in own_quays:
            table |= crane_keys(calls[calls["quay"] == table["name"]], fit_moves(calls))
        calls = calls if own_quays else _at_speed_one(calls, own, remarks)
        places = [berth for berth, _ in own] + own_quays
        for name, members in ordered_classes(calls, class_names(calls)):
            label = f"{terminal} {name}" if len(terminals) > 1 else name
            classes.append(_fit_class(label, members, len(quay.calls), places))
    _make_names_unique(classes)
    mix = [(ships.table["share"], ships.handling.table["mean"]) for ships in classes]
    arrivals = fit_arrivals(quay.calls["arrival"], mix, remarks)
    _warn_of_weak_fits(classes, arrivals, remarks)
    closures = _closures(delays, arrivals.days)
    return FittedScenario(
        log, berths, classes, arrivals, remarks.notes, remarks.warnings, quays, delays.port, closures
    )


def _closures(delays: Delays, days: float) -> list[dict[str, Any]]:
    """The closures of a log that covers so many days, as a kind of disruption that strikes at random."""
    hours = np.array([hours for _, hours in delays.closures], np.float64)
    if not len(hours):
        return []
    per_year = rounded(min(365 * len(hours) / days, tuning.MOST_CLOSURES_PER_YEAR))
    table = {"kind": "closure", "name": "standstill", "per_year": per_year, "stops_work": True}
    return [table | {"hours": fit_handling(hours).table}]


def _at_speed_one(
    calls: pd.DataFrame, berths: list[tuple[BerthEntry, str]], remarks: Remarks
) -> pd.DataFrame:
    """Give the berths their speeds, and the calls the handling that they would take at speed 1."""
    speeds = berth_speeds(calls.assign(**{"class": class_names(calls)}))
    if not speeds:
        return calls
    usual = round(float(calls["berth"].map(speeds).mean()), 2)
    for berth, name in berths:
        berth["speed"] = speeds.get(name, usual)
    remarks.notes.append(
        f"Like ships take clearly different times at {listed(berth['name'] for berth, _ in berths)}. This "
        "is read as speed, and their handling_hours are those at speed 1. If the cause is the cargo and "
        f"not the cranes, give each of these berths a speed of {usual}."
    )
    return calls.assign(handling_hours=calls["handling_hours"] * calls["berth"].map(speeds).fillna(usual))


def _fit_class(name: str, calls: pd.DataFrame, total: int, places: list[BerthEntry]) -> FittedClass:
    handling = fit_handling(calls["handling_hours"].to_numpy())
    lengths, drafts = size_range(calls["length_m"]), size_range(calls["draft_m"])
    widen_to_fit(places, *(np.array([sizes[1] if sizes else np.nan]) for sizes in (lengths, drafts)))
    weights = calls["weight"].dropna()
    table = {
        "name": name[:190],
        "share": rounded(len(calls) / total),
        "terminal": calls["terminal"].iloc[0] or None,
        "length_m": lengths,
        "draft_m": drafts,
        "weight": rounded(float(np.clip(weights.mean(), 0.001, 1000))) if len(weights) else None,
        "handling_hours": handling.table,
        **work_keys(calls, max(place.get("cranes", 0) for place in places)),
    }
    return FittedClass({key: value for key, value in table.items() if value is not None}, handling)


def _make_names_unique(classes: list[FittedClass]) -> None:
    names: set[str] = set()
    for ships in classes:
        while ships.table["name"] in names:
            ships.table["name"] += "'"
        names.add(ships.table["name"])


def _warn_of_weak_fits(classes: list[FittedClass], arrivals: ArrivalsFit, remarks: Remarks) -> None:
    if few := [
        ships.table["name"]
        for ships in classes
        if ships.handling.quality.observations < tuning.FEWEST_TO_JUDGE
    ]:
        remarks.warnings.append(
            f"Fitted to fewer than {counted(tuning.FEWEST_TO_JUDGE, 'call')}, so rough: {listed(few)}."
        )
    poor = [ships.table["name"] for ships in classes if ships.handling.quality.verdict == "poor"]
    if poor := poor + ["arrivals"] * (arrivals.quality.verdict == "poor"):
        remarks.warnings.append(
            f"The fit is poor for {listed(poor)}. Waits in the scenario may differ from those of the log: "
            "run compare on the log itself too."
        )


def quality_table(fitted: FittedScenario) -> pd.DataFrame:
    """A row for each fitted distribution."""
    parts = [
        ("handling", ships.table["name"], ships.handling.table, ships.handling.quality)
        for ships in fitted.classes
    ]
    parts.append(("arrivals", "all ships", fitted.arrivals.table, fitted.arrivals.quality))
    rows = [
        (part, name, fit.observations, _model(table), fit.distance, fit.p_value, fit.verdict)
        for part, name, table, fit in parts
    ]
    return pd.DataFrame(rows, columns=["part", "name", "calls", "model", "ks_distance", "p_value", "verdict"])


def _model(table: dict[str, Any]) -> str:
    (_, family), *parameters = table.items()
    return ", ".join(
        [family, *(key if isinstance(value, list) else f"{key} {value:g}" for key, value in parameters)]
    )
