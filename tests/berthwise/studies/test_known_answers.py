"""Whole studies against figures that come from elsewhere: theory, an independent simulation, or by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import berthwise
from benchmarks.queue_theory import queue_scenario
from berthwise.studies.statistics.estimates import half_width
from berthwise.studies.statistics.overload import bottleneck
from berthwise.studies.statistics.recovery import recovery_metrics
from terminal.model.disruptions import Disruption
from tests.scenarios.quays import case_of, queue, write_log
from tests.terminal.by_hand import served


def fcfs(scenario, **options):
    return berthwise.run(scenario, policy="fcfs", workers=1, **options).summary


def test_fcfs_on_the_casablanca_year(shared):
    summary = fcfs(shared / "scenarios/casablanca-2024.toml", replications=2)
    figures = {name: value["mean"] for name, value in summary["statistics"]["fcfs"].items()}
    assert figures["calls"] == 1105
    assert figures["mean_wait_h"] == pytest.approx(9.248, abs=0.0005)
    assert figures["max_wait_h"] == pytest.approx(179.68, abs=0.005)
    assert summary["observed"]["mean_wait_h"] == pytest.approx(21.8, abs=0.05)
    assert summary["state"] == {"fcfs": "steady"}


@pytest.mark.parametrize(("name", "per_day"), [("mixed-quay", 0.85 * 5.16 / 16.1 * 24), ("mm3", 5.04)])
def test_the_scenarios_that_define_the_format_run_as_they_are(shared, name, per_day):
    summary = fcfs(shared / f"scenarios/{name}.toml", replications=1)
    counted_days = summary["scenario"]["days"] - summary["warmup_days"]
    assert summary["statistics"]["fcfs"]["calls"]["mean"] == pytest.approx(per_day * counted_days, rel=0.1)


@pytest.mark.parametrize("row", [5, 10, 21])
def test_fcfs_agrees_with_queueing_theory(shared, row):
    theory = pd.read_csv(shared / "data/queue-theory.csv").iloc[row]
    wait = fcfs(queue_scenario(*theory.iloc[:4], calls=8000), replications=16)["statistics"]["fcfs"][
        "mean_wait_h"
    ]
    assert wait["low"] < 10 * theory["wait_over_handling"] < wait["high"]
    assert half_width(wait) < 0.08 * wait["mean"]


def test_capacity_of_one_berth_matches_the_formula():
    # M/M/1 has a mean wait of 10 h * load / (1 - load), which is 9 h at a load of 9/19.
    results = berthwise.stress(
        queue(1, days=2000), policies="fcfs,spt", service_level="mean_wait_h=9", workers=1
    )
    capacity = results.summary["cells"][0]["capacity"]
    calls = capacity["fcfs"]["calls_per_year"]
    assert calls["low"] < 9 / 19 * 876 < calls["high"] < 1.08 * calls["low"]
    extra = capacity["spt"]["extra_calls_per_year"]
    assert extra["mean"] == pytest.approx(capacity["spt"]["calls_per_year"]["mean"] - calls["mean"])
    assert capacity["spt"]["significant"] and extra["low"] > 0


@pytest.mark.parametrize(
    ("level", "found", "shown"), [(1e6, "above", "at least"), (1e-6, "below", "never met")]
)
def test_a_service_level_that_always_or_never_holds(level, found, shown):
    results = berthwise.stress(queue(1, days=300), policies="fcfs", service_level=f"mean_wait_h={level}")
    assert results.summary["cells"][0]["capacity"]["fcfs"]["found"] == found
    assert shown in str(results)


def deep_ships(share):
    """Half of the large ships need the one deep berth of three."""
    scenario = queue(days=200)
    scenario["berths"] = [{"name": "deep"}, {"name": "B", "depth_m": 12}, {"name": "C", "depth_m": 12}]
    scenario["ship_classes"] = [
        {"name": "large", "share": share, "draft_m": [10, 14], "handling_hours": 10},
        {"name": "small", "share": 1 - share, "handling_hours": 10},
    ]
    return scenario


def test_load_is_that_of_the_busiest_group_of_berths():
    assert bottleneck(case_of(deep_ships(0.2)))[:2] == (pytest.approx(0.7), ("deep", "B", "C"))
    # 2.1 berths of work, of which half needs the deep one.
    assert bottleneck(case_of(deep_ships(1)))[:2] == (pytest.approx(1.05), ("deep",))
    outages = [{"kind": "outage", "berths": ["B0"], "per_year": 10, "hours": 87.6}]
    assert bottleneck(case_of(queue(1, disruptions=outages))).share == pytest.approx(0.7 / np.exp(-0.1))


def test_an_overloaded_case_shows_a_label_and_no_mean():
    results = berthwise.stress(deep_ships(1), policies="fcfs", vary={"arrivals.occupancy": [0.4, 0.7]})
    assert [cell["state"]["fcfs"] for cell in results.summary["cells"]] == ["steady", "overloaded"]
    (line,) = [line for line in str(results).splitlines() if line.startswith("0.7")]
    assert line.split() == ["0.7", "105%", "fcfs", "overloaded"]
    assert "needs berths deep is 105%" in results.summary["warnings"][0]


def test_a_policy_that_falls_behind_below_full_load_is_noticed():
    class OneBerthOnly:
        def decide(self, view):
            return [(view.waiting[0].id, 0)] if view.waiting and view.berths[0].free else []

    summary = berthwise.compare(queue(2), policies=["fcfs", OneBerthOnly], workers=1).summary
    assert summary["state"] == {"fcfs": "steady", "OneBerthOnly": "growing"}
    assert "simulated days only" in summary["verdicts"][0]


def test_recovery_worked_by_hand():
    # A ship an hour needs 30 min. Ten wait as the closure ends at 1200, when one more arrives and one starts.
    # From then on two leave the queue each hour and one joins, so the last starts at 1200 + 19 * 30.
    closure = Disruption("closure", 590, 1200, (0,), 590)
    records = served([(minute, 30) for minute in range(0, 3000, 60)], disruptions=[closure])
    figures = recovery_metrics(records, [(590, 1200)], 0, 3000)
    assert figures == {"peak_queue": 10, "recovery_h": 9.5, "unrecovered": 0}
    assert recovery_metrics(records, [(590, 1200)], 0, 1500)["unrecovered"] == 1


def test_one_more_berth_shortens_waits_and_recovery_at_the_same_traffic():
    cells = berthwise.stress(
        "storm-closure", policies="fcfs", vary={"berths": [4, 5]}, replications=5
    ).summary["cells"]
    four, five = (cell["statistics"]["fcfs"] for cell in cells)
    assert four["calls"] == five["calls"]
    assert five["mean_wait_h"]["mean"] < four["mean_wait_h"]["mean"]
    assert 0 < five["recovery_h"]["mean"] < four["recovery_h"]["mean"]


@pytest.mark.parametrize("precision", [0.6, "10%"])
def test_precision_adds_replications_until_the_interval_is_narrow(precision):
    summary = berthwise.compare(queue(), policies="fcfs,spt", precision=precision, workers=1).summary
    wanted = 0.6 if precision == 0.6 else 0.1 * summary["statistics"]["fcfs"]["mean_wait_h"]["mean"]
    assert wanted / 2 < half_width(summary["differences"]["spt"]["mean_wait_h"]) <= wanted
    assert summary["replications"] > 10


def test_an_automatic_warmup_is_used_and_spares_a_scheduled_disruption():
    results = berthwise.run(queue(20, 0.95, days=100, warmup_days="auto"), policy="fcfs", replications=2)
    days, calls = results.summary["warmup_days"], results.calls
    assert 1 < days <= 50
    assert (calls["warmup"] == (calls["arrival_h"] < 24 * days - 1e-6)).all()
    assert fcfs("storm-closure", set={"warmup_days": "auto"}, replications=1)["warmup_days"] < 18


def test_money_fuel_and_breaches_follow_from_the_records():
    changes = {
        "terms": {"cost_per_wait_hour": 100, "wait_limit_hours": 20, "co2_t_per_fuel_t": 3},
        "ship_classes.feeder.cost_per_wait_hour": 10,
        "ship_classes.deep-sea.anchor_fuel_t_per_hour": 0.5,
        "ship_classes.deep-sea.turnaround_limit_hours": 40,
    }
    results = berthwise.run(policy="fcfs", set=changes, replications=1)
    figures = results.table.set_index("figure")["mean"]
    calls = results.calls.query("warmup == 0")
    yearly = calls.groupby("class")["wait_h"].sum() * 365 / 110
    assert figures["wait_cost_per_year"] == pytest.approx(100 * yearly.sum() - 90 * yearly["feeder"])
    assert figures["anchor_co2_t_per_year"] == pytest.approx(1.5 * yearly["deep-sea"])
    assert figures["wait_limit_breaches"] == (calls["wait_h"] > 20).sum() > 0
    assert (
        figures["late_departures"]
        == ((calls["class"] == "deep-sea") & (calls["turnaround_h"] > 40)).sum()
        > 0
    )


def test_a_log_is_checked_against_its_observed_waits_but_no_saving_is_claimed(tmp_path):
    results = berthwise.compare(write_log(tmp_path), policies="fcfs,spt", replications=2)
    assert results.summary["observed"]["mean_wait_h"] == 1
    assert results.summary["statistics"]["fcfs"]["mean_wait_h"]["mean"] == 0
    assert results.summary["verdicts"][0].startswith("No significant difference")
    assert "not a saving" in str(results)


def test_a_logs_saving_gets_a_wider_interval_from_its_parts(shared):
    results = berthwise.compare(
        shared / "scenarios/casablanca-2024.toml", policies="fcfs,spt", replications=3
    )
    waits = results.calls.groupby(["call", "policy"])["wait_h"].mean().unstack()
    parts = [part.mean() for part in np.array_split((waits["spt"] - waits["fcfs"]).to_numpy(), 10)]
    gap = results.summary["other_periods"]["spt"]
    assert (gap["low"], gap["high"]) == pytest.approx(
        tuple(stats.ttest_1samp(parts, 0).confidence_interval())
    )
    assert half_width(gap) > 3 * half_width(results.summary["differences"]["spt"]["mean_wait_h"])
    assert f"the saving is {-gap['high']:.2f} to {-gap['low']:.2f} h" in results.summary["verdicts"][0]


def test_calls_still_to_come_change_no_earlier_decision(tmp_path):
    def early_calls(calls):
        changes = {"uncertainty.eta_error_hours": 7, "uncertainty.handling_cv": 0.3, "berths.A.speed": 0.68}
        results = berthwise.run(write_log(tmp_path, calls), set=changes, replications=1)
        return results.calls.query("start_h < 24 * 20"), results.epochs.query("time_h < 24 * 20")[
            "objective_h"
        ]

    (few, few_costs), (many, many_costs) = early_calls(56), early_calls(90)
    pd.testing.assert_frame_equal(few.drop(columns="call"), many.drop(columns="call"))
    pd.testing.assert_series_equal(few_costs, many_costs)
    assert len(few) > 30
