"""Which classes of ship wait longer under a policy than under the baseline, in sentences."""

from collections.abc import Iterator, Mapping, Sequence

from scipy.special import stdtr

from berthwise.studies.outcome import Outcome
from berthwise.studies.statistics.estimates import Difference, half_width, t_quantile

FAIR = "pso-fair"
_MOST_NAMED = 3
_LEVEL = 0.05

Rules = Mapping[str, object]
"""What each label of a policy stands for."""


def paying_classes(outcome: Outcome, policy: str) -> dict[str, Difference]:
    """The classes whose mean wait is significantly longer than under the baseline, the greatest rise first.

    Holm's method holds the chance of naming any class wrongly to 5%, however many classes there are.
    """
    gaps = {
        name: own["mean_wait_h"]
        for name, own in outcome["class_differences"][policy].items()
        if "mean_wait_h" in own and own["mean_wait_h"]["low"] is not None
    }
    chances = {name: _p_value(gap, outcome["replications"]) for name, gap in gaps.items()}
    shown = []
    for rank, name in enumerate(sorted(chances, key=chances.__getitem__)):
        if chances[name] >= _LEVEL / (len(chances) - rank):
            break
        shown.append(name)
    paying = [name for name in shown if gaps[name]["mean"] >= 1 / 60]
    return {name: gaps[name] for name in sorted(paying, key=lambda name: -gaps[name]["mean"])}


def _p_value(gap: Difference, replications: int) -> float:
    """Of the two-sided paired t-test, recovered from the interval."""
    half = half_width(gap)
    if not half:
        return float(gap["mean"] == 0)
    return 2 * float(stdtr(replications - 1, -abs(gap["mean"]) / half * t_quantile(replications)))


def answers(outcome: Outcome, rules: Rules, baseline: str) -> Iterator[str]:
    """Who pays under each policy, and then what `pso-fair` is for, or how it did."""
    if len(outcome["classes"][baseline]) < 2:
        return
    paying = {policy: own for policy in outcome["differences"] if (own := paying_classes(outcome, policy))}
    sentences = [f"Under {policy}, {_rises(own)} than under {baseline}." for policy, own in paying.items()]
    if sentences:
        sentences[-1] += _alternative([outcome], rules, baseline, list(paying))
    yield from sentences


def grid_answers(outcomes: Sequence[Outcome], rules: Rules, baseline: str) -> Iterator[str]:
    """The same over the cases of a stress study in which the quay keeps up."""
    steady = [outcome for outcome in outcomes if set(outcome["state"].values()) == {"steady"}]
    steady = [outcome for outcome in steady if len(outcome["classes"][baseline]) > 1]
    sentences = {}
    for policy in steady[0]["differences"] if steady else ():
        if cases := [own for outcome in steady if (own := paying_classes(outcome, policy))]:
            names = [_class(name) for name in dict.fromkeys(name for own in cases for name in own)]
            sentences[policy] = (
                f"Under {policy}, a class waits significantly longer than under {baseline} in {len(cases)} "
                f"of {len(steady)} case{'s' * (len(steady) > 1)}: {_listed(names)}."
            )
    for number, sentence in enumerate(sentences.values(), 1):
        yield sentence + _alternative(steady, rules, baseline, list(sentences)) * (number == len(sentences))


def _rises(paying: Mapping[str, Difference]) -> str:
    return _listed([f"{_class(name)} waits {_rise(gap)}" for name, gap in paying.items()], " wait longer")


def _rise(gap: Difference) -> str:
    share = f"{gap['ratio']['mean'] - 1:.0%}; " if gap["ratio"] else ""
    interval = f"95% interval {gap['low']:.2f} to {gap['high']:.2f} h"
    return f"{gap['mean']:.2f} h longer ({share}{interval if half_width(gap) else 'in every replication'})"


def _class(name: str) -> str:
    return f"the class {name}" if name else "the unnamed class"


def _listed(parts: Sequence[str], of_the_rest: str = "") -> str:
    if len(parts) > _MOST_NAMED + 1:
        parts = [*parts[:_MOST_NAMED], f"{len(parts) - _MOST_NAMED} more classes{of_the_rest}"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _alternative(outcomes: Sequence[Outcome], rules: Rules, baseline: str, unfair: Sequence[str]) -> str:
    """Point to `pso-fair`, or say how it did. Nothing where it is the baseline, or is itself named."""
    fair = [label for label, use in rules.items() if use == FAIR]
    if not fair:
        return f" The policy {FAIR} aims to leave no class waiting longer than under FCFS: add it to compare."
    spared = [label for label in fair if label != baseline and label not in unfair]
    if not spared:
        return ""
    sentence = f" Under {spared[0]}, no class was shown to wait longer"
    if len(outcomes) > 1:
        return f"{sentence}."
    longest = [outcomes[0]["statistics"][own]["max_wait_h"]["mean"] for own in (spared[0], baseline)]
    return f"{sentence}, and the longest wait is {longest[0]:.0f} h against {longest[1]:.0f} h."
