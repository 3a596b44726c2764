"""The warnings that go with a study's figures."""

from collections.abc import Iterator

from berthwise.studies.cell import MOST_ADDED_REPLICATIONS, Cell, Precision
from berthwise.studies.outcome import Outcome

_FEW_REPLICATIONS = 5
_SLOW_TO_SETTLE = 0.95


def cautions(cell: Cell, outcome: Outcome, precision: Precision | None) -> Iterator[str]:
    """What a reader must know before trusting a case's figures."""
    case, load = cell.case, cell.load
    yield from case.warnings
    berths = ("" if case.scenario.quays else "berths ") + ", ".join(load.berths)
    if len(load.berths) == len(case.briefing.places):
        berths = "the port" if case.scenario.quays and len(load.berths) > 1 else "the quay"
    if load.overloaded:
        yield (
            f"Overloaded: the work that needs {berths} is {load.share:.0%} of what can be done there. "
            "The queue grows without limit, so waits depend on the days simulated and are no steady state."
        )
    elif load.share >= _SLOW_TO_SETTLE and load.saving > 0.005:
        yield (
            f"The load on {berths} is {load.share:.0%} if each ship gets all the cranes that it can use, and "
            f"{load.least:.0%} at the least. It settles slowly, if at all: long-run waits may be longer."
        )
    elif load.share >= _SLOW_TO_SETTLE:
        yield f"The load on {berths} is {load.share:.0%}. It settles slowly: long-run waits may be longer."
    if growing := [policy for policy, state in outcome["state"].items() if state == "growing"]:
        yield f"Under {' and '.join(growing)} the queue grew to the end: the waits are no steady state."
    if outcome["replications"] < _FEW_REPLICATIONS:
        few = (
            "One replication gives no interval"
            if outcome["replications"] == 1
            else "So few replications give rough intervals"
        )
        yield f"{few}. Use at least {_FEW_REPLICATIONS} before you decide anything."
    if precision and not load.overloaded and precision.shortfall(outcome, cell.baseline) > 1:
        yield f"The precision was not reached within the limit of {MOST_ADDED_REPLICATIONS} replications."
    if any(own["unrecovered"]["mean"] for own in outcome["statistics"].values() if "unrecovered" in own):
        yield "Some recoveries were unfinished when the arrivals ended, so the true time to normal is longer."
    if case.repeats_calls:
        yield (
            "Every replication replays the same calls, so the table's intervals cover forecast errors and "
            "search luck only, not how another year's traffic would differ."
        )
    if case.briefing.advises_arrivals and not case.has_term("sea_fuel_t_per_hour"):
        yield "The fuel that arrival advice saves at sea is left out. Set terms.sea_fuel_t_per_hour for it."
    if case.log is not None and not (case.briefing.eta_error_min or case.briefing.handling_cv):
        yield (
            "The planner is given exact ETAs and handling times, which flatters policies that use them. "
            "Try --set uncertainty.eta_error_hours=7 --set uncertainty.handling_cv=0.15."
        )
