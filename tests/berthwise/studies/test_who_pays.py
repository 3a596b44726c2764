"""The verdict's sentences on the classes that wait longer."""

import numpy as np
import pytest
from scipy.stats import ttest_1samp

from berthwise.studies import who_pays
from berthwise.studies.statistics.estimates import differences, estimate

NOISE = np.array([-1.0, -0.5, 0.0, 0.5, 1.0])
POINTER = "The policy pso-fair aims"


def outcome_of(rises, state="steady"):
    """Every class waits 10 h under fcfs, and under each policy so much longer, give or take the noise."""

    def gap(rise):
        return differences([{"mean_wait_h": 10 + rise + own} for own in NOISE], [{"mean_wait_h": 10}] * 5)

    return {
        "replications": len(NOISE),
        "state": dict.fromkeys(["fcfs", *rises], state),
        "statistics": {own: {"max_wait_h": estimate([50 - (own != "fcfs")])} for own in ["fcfs", *rises]},
        "differences": dict.fromkeys(rises),
        "classes": {"fcfs": dict.fromkeys(next(iter(rises.values())))},
        "class_differences": {
            policy: {name: gap(rise) for name, rise in own.items()} for policy, own in rises.items()
        },
    }


def verdict(rises, **uses):
    rules = {label: uses.get(label, label) for label in ["fcfs", *rises]}
    return " ".join(who_pays.answers(outcome_of(rises), rules, "fcfs"))


def test_a_class_that_pays_is_named_with_its_interval_and_the_fair_policy():
    # The noise has a standard error of 0.354, and t is 2.776: 0.98 h on either side.
    text = verdict({"pso": {"feeder": -4, "megaship": 4}})
    assert "the class megaship waits 4.00 h longer (40%; 95% interval 3.02 to 4.98 h) than under fcfs" in text
    assert POINTER in text and "feeder" not in text


def test_nothing_is_said_where_no_class_is_shown_to_pay():
    assert verdict({"pso": {"feeder": -4, "megaship": 0.5}}) == ""


@pytest.mark.parametrize(("others", "named"), [(1, True), (9, False)])
def test_more_classes_need_more_evidence(others, named):
    assert 0.05 / 10 < ttest_1samp(1.4 + NOISE, 0).pvalue < 0.05 / 2
    rises = {"megaship": 1.4} | {f"class {number}": 0 for number in range(others)}
    assert ("megaship" in verdict({"pso": rises})) == named


def test_a_fair_policy_that_ran_is_reported_and_not_advertised():
    rises = {"pso": {"a": -4, "b": 4}, "gentle": {"a": -3, "b": 0}}
    text = verdict(rises, gentle="pso-fair")
    assert (
        "Under gentle, no class was shown to wait longer, and the longest wait is 49 h against 50 h" in text
    )
    assert POINTER not in text


def test_the_fair_policy_is_named_like_any_other_when_a_class_pays():
    text = verdict({"pso-fair": {"a": -4, "b": 4}})
    assert text.startswith("Under pso-fair, the class b waits") and text.count("pso-fair") == 1


def test_of_many_classes_only_those_that_pay_most_are_named():
    text = verdict({"spt": {name: 5 + number for number, name in enumerate("abcdef")}})
    assert "class f" in text and "class c" not in text and "3 more classes wait longer" in text


def test_a_grid_counts_the_cases_that_keep_up():
    paid, spared = ({"pso": {"a": -4, "b": rise}} for rise in (4, 0))
    outcomes = [outcome_of(paid), outcome_of(spared), outcome_of(paid, "growing")]
    (text,) = who_pays.grid_answers(outcomes, {"fcfs": "fcfs", "pso": "pso"}, "fcfs")
    assert "in 1 of 2 cases: the class b." in text and POINTER in text
