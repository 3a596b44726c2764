"""The names and number formats of a study's figures."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple


class FigureFormat(NamedTuple):
    label: str
    digits: int = 2
    scale: float = 1.0


CAUSES = {
    "approach": "the approach",
    "tide": "the tide",
    "closure": "a closure",
    "room": "lack of room",
    "cranes": "lack of cranes",
    "choice": "the policy's choice",
}
"""What can hold a ship, in the order in which a minute of its wait is put down to one."""
STEPS = {
    "room": "Room alone",
    "approach": "Approach",
    "changeover": "Changeover",
    "closures": "Closures",
    "tide": "Tide",
    "disruptions": "Other disruptions",
    "order": "The port's own order",
    "unexplained": "Unexplained",
}
"""The steps in which a call log's observed wait is built up."""
FIGURES = {
    "mean_wait_h": FigureFormat("Mean wait, h"),
    "mean_anchor_h": FigureFormat("Mean time at anchor, h"),
    "p95_wait_h": FigureFormat("95th percentile wait, h", 1),
    "max_wait_h": FigureFormat("Longest wait, h", 1),
    "weighted_wait_h": FigureFormat("Weighted mean wait, h"),
    "mean_handling_h": FigureFormat("Mean handling, h"),
    "mean_turnaround_h": FigureFormat("Mean turnaround, h"),
    "berthed_on_arrival": FigureFormat("Berthed on arrival, %", 1, 100),
    "occupancy": FigureFormat("Berth occupancy, %", 1, 100),
    "metre_use": FigureFormat("Quay metres in use, %", 1, 100),
    "crane_use": FigureFormat("Cranes in use, %", 1, 100),
    "mean_queue": FigureFormat("Mean queue, ships"),
    "max_queue": FigureFormat("Longest queue, ships", 1),
    "wait_limit_breaches": FigureFormat("Waits over the limit", 1),
    "late_departures": FigureFormat("Late departures", 1),
    "peak_queue": FigureFormat("Peak queue when disrupted", 1),
    "recovery_h": FigureFormat("Back to normal after, h", 0),
    "berth_changes_per_call": FigureFormat("Berth changes per call"),
    "start_changes_per_call": FigureFormat("Start changes per call"),
    "start_changes_beyond_eta_per_call": FigureFormat("– not from the ship's own ETA"),
    "berthed_as_told": FigureFormat("Within 2 h of plan 24 h before, %", 1, 100),
    "wait_cost_per_year": FigureFormat("Cost of waiting per year", 0),
    "anchor_fuel_t_per_year": FigureFormat("Fuel at anchor, t per year", 0),
    "anchor_co2_t_per_year": FigureFormat("CO2 at anchor, t per year", 0),
    "sea_fuel_saved_t_per_year": FigureFormat("Fuel saved at sea, at most, t per year", 0),
    "sea_co2_saved_t_per_year": FigureFormat("CO2 saved at sea, at most, t per year", 0),
}
ADVICE_FIGURES = ("mean_anchor_h", "sea_fuel_saved_t_per_year", "sea_co2_saved_t_per_year")
HOURS = FIGURES["mean_wait_h"]
WHOLE = FigureFormat("", 0)
NOT_SIGNIFICANT = "not significant"
NOT_SIGNIFICANT_MARK = "n.s."


def advice_note(figures: Collection[str]) -> str:
    """How to read those of the figures that come with arrival advice, to follow another sentence."""
    waits = " Waits count from when a ship would have come without advice."
    fuel = " Savings at sea are upper estimates: all ships obey, and fuel per hour goes with speed cubed."
    return waits * ("mean_anchor_h" in figures) + fuel * ("sea_fuel_saved_t_per_year" in figures)


def with_interval(value: Mapping[str, Any] | None, figure: FigureFormat = HOURS, sign: str = "") -> str:
    """A mean and the half-width of its interval, if it has any width; or both ends, if it is lopsided."""
    if value is None:
        return ""
    text = f"{value['mean'] * figure.scale:{sign}z,.{figure.digits}f}"
    if value["low"] is None or value["low"] == value["high"]:
        return text
    if not math.isclose(
        value["high"] - value["mean"], value["mean"] - value["low"], rel_tol=0.01, abs_tol=1e-6
    ):
        low, high = (f"{value[end] * figure.scale:z,.{figure.digits}f}" for end in ("low", "high"))
        return f"{text} ({low} to {high})"
    return f"{text} ± {(value['high'] - value['low']) / 2 * figure.scale:,.{figure.digits}f}"


def difference(gap: Mapping[str, Any] | None, figure: FigureFormat = HOURS) -> str:
    """A paired difference, and either its relative size or that it is not significant."""
    if gap is None:
        return ""
    text = with_interval(gap, figure, "+")
    if gap["low"] is None:
        return f"{text} (no interval)"
    if gap["low"] == gap["high"] == 0:
        return "same"
    if not gap["significant"]:
        return f"{text} {NOT_SIGNIFICANT}"
    # A share of a percentage would be mistaken for percentage points.
    if not gap.get("ratio") or figure.scale != 1:
        return text
    change = gap["ratio"]["mean"] - 1
    return f"{text} ({change:+.{int(abs(change) < 0.01)}%})"
