"""A log's observed wait is built up in steps, and what they leave is never a saving."""

import json

import numpy as np
import pandas as pd
import pytest

import berthwise
from berthwise.studies.trust import how_far
from terminal.errors import InputError
from terminal.policies.logged import LoggedOrder

START = pd.Timestamp("2025-03-01")
# Hours of arrival, berthing and sailing. The third goes before the second; the last waits for nothing.
CALLS = [(0, 1, 11), (2, 26, 32), (4, 13, 24), (48, 58, 68)]
RULES = {
    "port": {"approach_hours": 1, "changeover_hours": 2},
    "disruptions": [{"kind": "closure", "start_day": 2, "hours": 4}],
}


def scenario(folder, calls=CALLS, **more):
    times = pd.DataFrame(calls, columns=["arrival", "berthed", "departed"], dtype=float)
    log = times.apply(lambda hours: START + pd.to_timedelta(hours, unit="h"))
    log = log.assign(vessel=[f"Ship {n}" for n in range(len(log))], draft_m=10)
    log.assign(handling_hours=(times["departed"] - times["berthed"]).fillna(10)).to_csv(
        folder / "log.csv", index=False
    )
    return {"berths": [{"name": "A"}], "calls": {"file": str(folder / "log.csv")}, "replications": 2, **more}


def compare(given, policies="fcfs,spt", **options):
    return berthwise.compare(given, policies=policies, workers=1, **options)


def steps(summary):
    return {step["step"]: step["hours"] for step in summary["explanation"]["steps"]}


def test_the_steps_of_a_small_log(tmp_path):
    results = compare(scenario(tmp_path, **RULES))
    summary, explanation = results.summary, results.summary["explanation"]
    # Waits with room alone are 0, 8, 12, 0; with the approach 1, 9, 13, 1; with the changeover 1, 11, 17, 1;
    # with the closure 1, 11, 17, 4; in the port's order 1, 24, 9, 4; and observed 1, 24, 9, 10.
    expected = {
        "room": 5,
        "approach": 1,
        "changeover": 1.5,
        "closures": 0.75,
        "order": 1.25,
        "unexplained": 1.5,
    }
    assert list(steps(summary).items()) == list(expected.items())
    assert explanation["unexplained_share"] == 1.5 / 11
    assert summary["policies"] == ["fcfs", "spt"] and set(results.calls["policy"]) == {"fcfs", "spt"}
    assert explanation["against_logged"]["spt"]["differences"]["mean_wait_h"]["mean"] == -1.25
    assert summary["verdicts"][1].startswith("spt saves 1.25 h of waiting per ship against the logged order")
    assert "Unexplained +1.50 14% observed 11.00" in " ".join(str(results).split())


def test_a_ships_own_wait_reaches_neither_logged_nor_a_saving(tmp_path):
    later = compare(scenario(tmp_path, [*CALLS[:3], (48, 158, 168)], **RULES), "fcfs,logged")
    assert later.calls.query("policy == 'logged' and replication == 0")["wait_h"].tolist() == [1, 24, 9, 4]
    assert steps(later.summary)["unexplained"] == 26.5
    assert "26.5 h, or 74%, is unexplained" in later.summary["verdicts"][-1]


def test_steps_may_be_negative_and_count_only_calls_with_a_logged_wait(tmp_path):
    calls = [(0, 0, 10), (1, 12, 32), (2, 10, 12), (100, None, None)]
    summary = compare(scenario(tmp_path, calls, port={"changeover_hours": 3})).summary
    assert summary["statistics"]["fcfs"]["calls"]["mean"] == 4 and summary["explanation"]["calls"] == 3
    # Room alone gives 0, 9, 28; the changeover 0, 12, 34; the port's order 0, 17, 11; observed are 0, 11, 8.
    assert [3 * hours for hours in steps(summary).values()] == pytest.approx([37, 0, 9, 0, -18, -9])


def busy_calls():
    rng = np.random.default_rng(1)
    arrivals, free, calls = np.cumsum(rng.integers(1, 26, 240)), 0, []
    for arrival in arrivals:
        berthed = max(arrival + rng.integers(0, 3), free)
        free = berthed + rng.integers(4, 16)
        calls.append((arrival, berthed, free))
    return calls


def test_with_a_tide_and_random_disruptions_the_steps_pass_through_the_studys_own_figures(tmp_path):
    disruptions = [
        {"kind": "slowdown", "per_year": 20, "hours": 20, "factor": 0.5},
        {"kind": "closure", "per_year": 20, "hours": 20},
        {"kind": "blockage", "start_day": 10, "hours": 72},
    ]
    tide = {"mean_level_m": 2, "spring_range_m": 4, "neap_range_m": 3}
    given = scenario(tmp_path, busy_calls(), disruptions=disruptions, tide=tide, port={"channel_depth_m": 9})
    summary = compare(given | {"warmup_days": 5}, "fcfs,logged").summary
    totals = {step["step"]: step["total_h"] for step in summary["explanation"]["steps"]}
    assert all(steps(summary)[cause] > 0 for cause in ("closures", "tide", "disruptions"))
    assert totals["disruptions"] == pytest.approx(summary["statistics"]["fcfs"]["mean_wait_h"]["mean"])
    assert totals["order"] == pytest.approx(summary["statistics"]["logged"]["mean_wait_h"]["mean"])
    assert sum(steps(summary).values()) == pytest.approx(summary["observed"]["mean_wait_h"])


def test_months_and_correlations_are_those_of_the_calls_and_are_drawn_from_the_saved_folder(tmp_path):
    calls, out = busy_calls(), tmp_path / "out"
    compare(scenario(tmp_path, calls), out=out)
    results = berthwise.load_results(out)
    own = results.calls.query("policy == 'fcfs' and replication == 0")
    own = own.assign(observed_h=[berthed - arrival for arrival, berthed, _ in calls])
    by_month = own.groupby(own["arrival"].astype(str).str[:7])
    means = by_month[["observed_h", "wait_h"]].mean()
    explanation = results.summary["explanation"]
    months = pd.DataFrame(explanation["months"]).set_index("month")
    assert list(months.index) == list(means.index)
    assert months[["observed_h", "fcfs_h"]].to_numpy() == pytest.approx(means.to_numpy())
    assert explanation["correlations"]["fcfs"] == pytest.approx(
        {
            "by_ship": own["wait_h"].corr(own["observed_h"]),
            "by_month": means[by_month.size() >= 10].corr().iloc[0, 1],
        }
    )
    assert explanation["against_logged"]["spt"]["other_periods"]["low"] < 0

    figures = results.figures()
    assert figures["observed_by_month"].data[0].y == pytest.approx(means["observed_h"].tolist(), abs=1e-4)
    assert figures["observed_steps"].data[0].x[-1] == pytest.approx(own["observed_h"].mean())

    summary = json.loads((out / "summary.json").read_bytes())
    summary["explanation"]["months"][0]["month"] = "March"
    (out / "summary.json").write_text(json.dumps(summary))
    with pytest.raises(InputError, match=r"damaged at 'explanation\.months\.0\.month'"):
        berthwise.write_report(out)


def test_a_grid_explains_the_cases_that_replay_the_calls_as_they_were(tmp_path):
    vary = {"calls.scale": [2, 1]}
    results = berthwise.stress(scenario(tmp_path), vary=vary, policies="fcfs", workers=1)
    assert ["explanation" in cell for cell in results.summary["cells"]] == [False, True]
    assert "Where the observed waiting comes from, with " in str(results)
    assert "observed_steps" in results.figures()


def test_logged_is_refused_without_a_logged_order(tmp_path):
    with pytest.raises(InputError, match=r"'logged' replays .* ships are generated"):
        compare("six-berths", "fcfs,logged")
    for key in ("calls.scale", "calls.jitter_hours"):
        with pytest.raises(InputError, match=r"'logged' replays .* changes this log's calls"):
            compare(scenario(tmp_path), "logged", set={key: 2})
    with pytest.raises(InputError, match=r"'logged' replays .* capacity"):
        berthwise.stress(scenario(tmp_path), policies="fcfs,logged")
    with pytest.raises(InputError, match=r"'logged' replays .* no berthing times"):
        compare(scenario(tmp_path, [(0, None, None), (5, None, None)]), "logged")


def test_no_other_policy_is_given_the_order(tmp_path):
    class Curious(LoggedOrder):
        def follow(self, order, ships):
            raise AssertionError("it was given the order")

        def decide(self, view):
            return [(view.waiting[0].id, 0)]

    assert compare(scenario(tmp_path), [Curious]).summary["statistics"]["Curious"]["mean_wait_h"]["mean"] == 5


@pytest.mark.parametrize(
    ("fcfs", "logged", "by_ship", "words"),
    [
        (13, 14, 0.9, "Do not rely on the size"),
        (10, 13, 0.9, "against that order is overstated"),
        (13, 10, 0.9, "Go by the saving against the logged order"),
        (6, 7, 0.9, "3.0 h, or 30%, is unexplained"),
        (3, 9, 0.9, "Go by the saving against FCFS"),
        (9, 11, 0.2, "rough guide"),
        (9, 11, None, "rough guide"),
        (9, 11, 0.7, "fair guide"),
    ],
)
def test_trust_follows_how_near_the_model_comes_to_ten_hours(fcfs, logged, by_ship, words):
    totals = [{"total_h": hours} for hours in (fcfs, logged, 10)]
    (sentence,) = how_far({"explanation": {"steps": totals, "correlations": {"fcfs": {"by_ship": by_ship}}}})
    assert words in sentence
