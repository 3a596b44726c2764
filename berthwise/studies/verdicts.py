"""What a study's figures mean, in sentences."""

from collections.abc import Iterator, Mapping, Sequence

from berthwise.studies.capacity import Capacity
from berthwise.studies.outcome import Outcome
from berthwise.studies.statistics.estimates import Difference, Estimate, half_width

_LOGGED = "the logged order"
_WITH_CRANES = " With cranes, what counts is turnaround, which"


def answers(outcome: Outcome, baseline: str) -> Iterator[str]:
    """The answer for each policy against the baseline, or for the only policy."""
    waits = {policy: figures["mean_wait_h"] for policy, figures in outcome["statistics"].items()}
    if not outcome["differences"]:
        yield f"Under {baseline} ships wait {waits[baseline]['mean']:.2f} h on average" + (
            f"{_interval(waits[baseline], ' h')}.{_unsteady(outcome, baseline)}"
        )
    for policy, figures in outcome["differences"].items():
        with_cranes = "crane_use" in figures
        sentence = _wait(policy, baseline, figures["mean_wait_h"], waits) + _price(figures, with_cranes)
        sentence += _beyond_the_log(outcome.get("other_periods", {}).get(policy))
        if with_cranes:
            sentence += _turnaround(outcome, policy, baseline)
        yield sentence + _at_anchor(outcome, policy, baseline) + _unsteady(outcome, policy, baseline)
    if "hindsight" in outcome:
        yield from _left_to_win(outcome)


def against_logged(outcome: Outcome, rules: Mapping[str, object], baseline: str) -> Iterator[str]:
    """The answer for each policy against the port's own order. `rules` says what each label stands for."""
    explanation = outcome.get("explanation")
    if explanation is None or rules[baseline] == "logged":
        return
    for policy, against in explanation["against_logged"].items():
        if rules[policy] != "fcfs":
            waits = {
                policy: outcome["statistics"][policy]["mean_wait_h"],
                _LOGGED: explanation["logged"]["mean_wait_h"],
            }
            gaps = against["differences"]
            sentence = _wait(policy, _LOGGED, gaps["mean_wait_h"], waits) + _price(gaps, False)
            sentence += _beyond_the_log(against["other_periods"])
            if gaps["mean_wait_h"]["significant"] and gaps["mean_wait_h"]["mean"] < 0:
                sentence += " It assumes that the port was free to choose its order."
            yield sentence + _unsteady(outcome, policy)


def _turnaround(outcome: Outcome, policy: str, baseline: str) -> str:
    """A policy that deals out cranes can buy a shorter wait with a longer stay, so the sum is stated too."""
    gap = outcome["differences"][policy]["mean_turnaround_h"]
    ours, theirs = (outcome["statistics"][name]["mean_turnaround_h"]["mean"] for name in (policy, baseline))
    both = f"{ours:.2f} h against {theirs:.2f} h"
    if gap["low"] is None or gap["high"] is None:
        return f"{_WITH_CRANES} is {both}."
    interval = f"(95% interval {gap['low']:+.2f} to {gap['high']:+.2f} h)"
    if not gap["significant"]:
        return f"{_WITH_CRANES} shows no significant difference {interval}: {both}."
    change = f"{'falls' if gap['mean'] < 0 else 'rises'} by {abs(gap['mean']):.2f} h"
    return f"{_WITH_CRANES} {change} {interval}, or {abs(gap['mean']) / theirs:.1%}: {both}."


def _at_anchor(outcome: Outcome, policy: str, baseline: str) -> str:
    """What advice is given for, if ships slowed down under the policy."""
    own, gap = outcome["statistics"][policy], outcome["differences"][policy].get("mean_anchor_h")
    if not gap or not gap["significant"] or own["mean_anchor_h"]["mean"] >= own["mean_wait_h"]["mean"]:
        return ""
    ours, theirs = (outcome["statistics"][name]["mean_anchor_h"]["mean"] for name in (policy, baseline))
    return (
        f" With its advice, ships lie at anchor for {ours:.2f} h against {theirs:.2f} h "
        f"(95% interval of the difference {gap['low']:+.2f} to {gap['high']:+.2f} h)."
    )


def _left_to_win(outcome: Outcome) -> Iterator[str]:
    hindsight = outcome["hindsight"]
    turnaround = {policy: own["mean_turnaround_h"]["mean"] for policy, own in outcome["statistics"].items()}
    best = min(turnaround, key=turnaround.__getitem__)
    if most := hindsight.get("most_to_win", {}).get(best):
        found = 1 - hindsight["mean_turnaround_h"]["mean"] / turnaround[best]
        upper = "" if most["high"] is None else f" (95% interval up to {most['high']:z.1%})"
        yield (
            f"With hindsight, a schedule was found with {found:z.1%} less turnaround than under {best}, and "
            f"none can save more than {most['mean']:z.1%}{upper}."
        )


def _wait(policy: str, baseline: str, gap: Difference, waits: Mapping[str, Estimate]) -> str:
    both = f"{waits[policy]['mean']:.2f} h against {waits[baseline]['mean']:.2f} h"
    unshown = f"No significant difference in mean wait was shown between {policy} and {baseline}"
    if gap["low"] is None or gap["high"] is None:
        return f"One replication cannot show a difference between {policy} and {baseline}: mean wait {both}."
    if waits[policy]["mean"] == waits[baseline]["mean"] == 0:
        return f"{unshown}: no ship waits under either."
    if not gap["significant"]:
        return (
            f"{unshown}: {both} (95% interval of the difference {gap['low']:+.2f} to {gap['high']:+.2f} h)."
        )
    if abs(gap["mean"]) < 1 / 60:
        return f"The mean waits under {policy} and {baseline} differ by less than a minute: {both}."
    low, high = sorted((abs(gap["low"]), abs(gap["high"])))
    interval = f"95% interval {low:.2f} to {high:.2f} h" if low < high else "the same in every replication"
    share = f", or {abs(gap['ratio']['mean'] - 1):.0%}" if gap["ratio"] else ""
    verb = "saves" if gap["mean"] < 0 else "adds"
    amount = f"{abs(gap['mean']):.2f} h of waiting per ship"
    return f"{policy} {verb} {amount} against {baseline} ({interval}){share}: {both}."


def _beyond_the_log(gap: Difference | None) -> str:
    if gap is None or gap["low"] is None or gap["high"] is None or gap["high"] - gap["low"] < 1 / 60:
        return ""
    what, sign = ("saving", -1) if gap["mean"] < 0 else ("extra wait", 1)
    low, high = sorted((sign * gap["low"], sign * gap["high"]))
    return (
        f" That is for these very calls: for such traffic in the long run, the interval of the {what} is "
        f"{low:.2f} to {high:.2f} h{'' if gap['significant'] else ', so none is shown'}."
    )


def _price(figures: Mapping[str, Difference], states_turnaround: bool) -> str:
    """What a shorter mean wait is paid for with, where that is beyond doubt."""
    worse = [
        f"{name} rises by {figures[key]['mean']:.{digits}f} h"
        for key, name, digits in (
            ("mean_turnaround_h", "mean turnaround", 2),
            ("max_wait_h", "the longest wait", 0),
        )
        if figures[key]["significant"]
        and round(figures[key]["mean"], digits) > 0
        and not (states_turnaround and key == "mean_turnaround_h")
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
        if round(waits[best], 1) < round(waits[worst], 1):
            yield (
                f"{'Where it keeps up, the' if broken else 'The'} mean wait under {baseline} runs "
                f"from {waits[best]:.1f} h ({names[best]}) to {waits[worst]:.1f} h ({names[worst]})."
            )
    for policy in outcomes[0]["differences"] if steady else ():
        cases = [outcomes[number]["differences"][policy] for number in steady]
        waiting, turnaround = (
            [case[key]["mean"] if case[key]["significant"] else 0.0 for case in cases]
            for key in ("mean_wait_h", "mean_turnaround_h")
        )
        sentence = f"Ships wait less under {policy} than under {baseline} {_tally(waiting, -1, 'more')}"
        if any("crane_use" in case for case in cases):
            sentence += f"{_WITH_CRANES} is shorter {_tally(turnaround, -1, 'longer')}"
        yield sentence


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
            (gain["mean"], own[policy]["significant"])
            for own in found
            if (gain := own[policy]["extra_calls_per_year"])
        ]
        extra = found[0][policy]["extra_calls_per_year"]
        if len(found) == 1 and extra:
            yield _extra_calls(policy, extra, found[0][policy]["significant"])
        elif extras:
            tally = _tally([calls * significant for calls, significant in extras], 1, "less")
            yield f"{policy} holds the service level at more traffic than {baseline} {tally}"


def _extra_calls(policy: str, extra: Estimate, significant: bool) -> str:
    interval = (
        "" if extra["low"] is None else f" (95% interval {extra['low']:+,.0f} to {extra['high']:+,.0f})"
    )
    change = f"{extra['mean']:+,.0f} calls a year{interval}"
    if not significant:
        return f"No significant difference in capacity was shown for {policy}: {change}."
    return f"Under {policy} the capacity changes by {change}."


def _tally(signs: Sequence[float], good: int, other_word: str) -> str:
    wins, losses = sum(sign * good > 0 for sign in signs), sum(sign * good < 0 for sign in signs)
    text = f"in {wins} of {len(signs)} case{'s' * (len(signs) > 1)}" + (
        f", and {other_word} in {losses}" if losses else ""
    )
    unclear = len(signs) - wins - losses
    return text + (f"; in {unclear} no significant difference was shown." if unclear else ".")
