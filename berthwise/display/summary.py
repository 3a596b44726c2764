"""A study's summary, and what it says was simulated."""

from collections.abc import Mapping
from typing import Any

Summary = Mapping[str, Any]


def headline(summary: Summary) -> str:
    """What was simulated, in a line."""
    scenario, cells = summary["scenario"], summary.get("cells", [summary])
    counts = sorted({cell["replications"] for cell in cells})
    replications = f"{counts[0]}" if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"
    runs = f"{replications} replication{'s' * (counts != [1])}, seed {summary['seed']}"
    if summary["kind"] == "stress":
        return f"{scenario['name']}: {len(cells)} case{'s' * (len(cells) > 1)}, {runs}"
    calls = summary["statistics"][summary["baseline"]]["calls"]["mean"]
    days = round(scenario["days"] - summary["warmup_days"], 2)
    return (
        f"{scenario['name']}: {calls:,.0f} calls in {days:g} days at "
        f"{_places(summary)}, load {summary['load']:.0%}, {runs}"
    )


def _places(summary: Summary) -> str:
    quays = summary["scenario"].get("quays", ())
    berths = len(summary["berth_occupancy"][summary["baseline"]]) - len(quays)
    if not quays:
        return f"{berths} berths"
    metres, cranes = (sum(quay.get(key) or 0 for quay in quays) for key in ("length_m", "cranes"))
    text = (
        f"a quay of {metres:,.0f} m" if len(quays) == 1 else f"{len(quays)} quays of {metres:,.0f} m in all"
    )
    text += f" with {cranes} crane{'s' * (cranes != 1)}" * bool(cranes)
    return f"{berths} berth{'s' * (berths != 1)} and " * bool(berths) + text


def quay_names(summary: Summary) -> list[str]:
    return [quay["name"] for quay in summary["scenario"].get("quays", ())]


def has_cranes(case: Summary) -> bool:
    """Whether cranes are counted. They trade waiting for handling, so turnaround is what counts."""
    return any("crane_use" in figures for figures in case["statistics"].values())
