"""What a study's figures mean, in sentences."""

from collections.abc import Iterator, Mapping, Sequence

from scenarios.studies.capacity import Capacity
from scenarios.studies.cell import MOST_ADDED_REPLICATIONS, Cell, Precision
from scenarios.studies.outcome import Outcome
from scenarios.studies.statistics import Difference, Estimate, half_width

_FEW_REPLICATIONS = 5
_SLOW_TO_SETTLE = 0.95


def answers(outcome: Outcome, baseline: str) -> Iterator[str]:
    """The answer for each policy against the baseline, or for the only policy."""
    waits = {policy: figures["mean_wait_h"] for policy, figures in outcome["statistics"].items()}
    if not outcome["differences"]:
        yield f"Under {baseline} ships wait {waits[baseline]['mean']:.2f} h on average" + (
            f"{_interval(waits[baseline], ' h')}.{_unsteady(outcome, baseline)}"
        )
    for policy, figures in outcome["differences"].items():
        both = f"{waits[policy]['mean']:.2f} h against {waits[baseline]['mean']:.2f} h"
        yield (
            _wait(policy, baseline, figures["mean_wait_h"], both)
            + _price(figures)
            + (_unsteady(outcome, policy, baseline))
        )


def _wait(policy: str, baseline: str, gap: Difference, both: str) -> str:
    if gap["low"] is None or gap["high"] is None:
        return f"One replication cannot show a difference between {policy} and {baseline}: mean wait {both}."
    if not gap["significant"]:
        return (
            f"No significant difference in mean wait was shown between {policy} and {baseline}: {both} "
            f"(95% interval of the difference {gap['low']:+.2f} to {gap['high']:+.2f} h)."
        )
    low, high = sorted((abs(gap["low"]), abs(gap["high"])))
    share = f", or {abs(gap['ratio']['mean'] - 1):.0%}" if gap["ratio"] else ""
    verb = "saves" if gap["mean"] < 0 else "adds"
    return (
        f"{policy} {verb} {abs(gap['mean']):.2f} h of waiting per ship against {baseline} "
        f"(95% interval {low:.2f} to {high:.2f} h){share}: {both}."
    )


def _price(figures: Mapping[str, Difference]) -> str:
    """What a shorter mean wait is paid for with, where that is beyond doubt."""
    worse = [
        f"{name} rises by {figures[key]['mean']:.{digits}f} h"
        for key, name, digits in (
            ("mean_turnaround_h", "mean turnaround", 2),
            ("max_wait_h", "the longest wait", 0),
        )
        if figures[key]["significant"] and round(figures[key]["mean"], digits) > 0
    ]
    saves = figures["mean_wait_h"]["significant"] and figures["mean_wait_h"]["mean"] < 0
    return f" In return, {' and '.join(worse)}." if worse and saves else ""


def _unsteady(outcome: Outcome, *policies: str) -> str:
    if all(outcome["state"][policy] == "steady" for policy in policies):
        return ""
    return " The queue keeps growing, so this holds for the simulated days only."


def _interval(value: Estimate, unit: str) -> str:
    if value["low"] is None or not half_width(value):
        return ""
    return f" (95% interval {max(0, value['low']):.2f} to {value['high']:.2f}{unit})"


def grid_answers(outcomes: Sequence[Outcome], names: Sequence[str], baseline: str) -> Iterator[str]:
    """Over the cases of a stress study: where waits are longest, and how often each policy wins."""
    steady = [n for n, outcome in enumerate(outcomes) if set(outcome["state"].values()) == {"steady"}]
    if broken := [name for number, name in enumerate(names) if number not in steady]:
        listed = "; ".join(broken[:3]) + (f"; and {len(broken) - 3} more" if len(broken) > 3 else "")
        yield f"The quay does not keep up in {len(broken)} of {len(outcomes)} cases: {listed}."
    if len(steady) > 1:
        waits = {n: outcomes[n]["statistics"][baseline]["mean_wait_h"]["mean"] for n in steady}
        best, worst = min(waits, key=waits.__getitem__), max(waits, key=waits.__getitem__)
        yield (
            f"Where it keeps up, the mean wait under {baseline} runs "
            f"from {waits[best]:.1f} h ({names[best]}) to {waits[worst]:.1f} h ({names[worst]})."
        )
    for policy in outcomes[0]["differences"] if steady else ():
        gaps = [outcomes[number]["differences"][policy]["mean_wait_h"] for number in steady]
        signs = [gap["mean"] if gap["significant"] else 0.0 for gap in gaps]
        yield f"Ships wait less under {policy} than under {baseline} {_tally(signs, -1, 'more')}"


def capacity_answers(
    found: Sequence[Mapping[str, Capacity]], names: Sequence[str], baseline: str
) -> Iterator[str]:
    """Where the service level breaks first, and which policy holds it longest."""
    limits = [(own[baseline]["calls_per_year"] or {"mean": 0.0})["mean"] for own in found]
    first = limits.index(min(limits))
    where = f" first with {names[first]}," if len(found) > 1 else ""
    if found[first][baseline]["found"] == "within":
        yield f"Under {baseline} the service level breaks{where} at about {limits[first]:,.0f} calls a year."
    elif found[first][baseline]["found"] == "below":
        yield f"Under {baseline} the service level breaks{where} at even the lightest traffic tried."
    for policy in (policy for policy in found[0] if policy != baseline):
        extras = [
            (extra["mean"], own[policy]["significant"])
            for own in found
            if (extra := own[policy]["extra_calls_per_year"])
        ]
        if extras:
            tally = _tally([extra * significant for extra, significant in extras], 1, "less")
            yield f"{policy} holds the service level at more traffic than {baseline} {tally}"


def _tally(signs: Sequence[float], good: int, other_word: str) -> str:
    wins, losses = sum(sign * good > 0 for sign in signs), sum(sign * good < 0 for sign in signs)
    text = f"in {wins} of {len(signs)} cases" + (f", and {other_word} in {losses}" if losses else "")
    unclear = len(signs) - wins - losses
    return text + (f"; in {unclear} no significant difference was shown." if unclear else ".")


def cautions(cell: Cell, outcome: Outcome, precision: Precision | None) -> Iterator[str]:
    """What a reader must know before trusting a case's figures."""
    case, load = cell.case, cell.load
    yield from case.warnings
    berths = (
        "the quay" if len(load.berths) == len(case.scenario.quay()) else f"berths {', '.join(load.berths)}"
    )
    if load.overloaded:
        yield (
            f"Overloaded: the work that needs {berths} is {load.share:.0%} of what can be done there. "
            "The queue grows without limit, so waits depend on the days simulated and are no steady state."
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
    table = case.scenario.calls
    if table and table.scale == 1 and not table.jitter_hours:
        yield (
            "Every replication replays the same calls, so the intervals cover forecast errors and search "
            "luck only. Another year's traffic would differ more; try --set calls.jitter_hours=24."
        )
    if case.log is not None and not any(case.scenario.uncertainty.model_dump().values()):
        yield (
            "The planner is given exact ETAs and handling times, which flatters policies that use them. "
            "Try --set uncertainty.eta_error_hours=7 --set uncertainty.handling_cv=0.15."
        )
