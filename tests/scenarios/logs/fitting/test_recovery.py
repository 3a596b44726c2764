"""`fit` recovers the parameters of logs that our own simulation wrote."""

import tomllib

import numpy as np
import pandas as pd
import pytest

import berthwise
from scenarios.definition.durations import Distribution
from scenarios.files.remarks import Remarks
from scenarios.library.lookup import open_source
from scenarios.logs.fitting.arrivals import fit_arrivals
from scenarios.logs.fitting.fitted_scenario import fit_scenario
from scenarios.logs.fitting.handling import fit_handling
from scenarios.logs.fitting.scenario_file import scenario_text
from scenarios.traffic.preparing import CaseMaker
from terminal.errors import InputError
from tests.scenarios.quays import queue

BERTHS = [
    {"name": "1", "length_m": 400},
    {"name": "2", "length_m": 400, "speed": 0.8},
    {"name": "3", "length_m": 400, "speed": 0.8},
    {"name": "4", "length_m": 220, "speed": 0.6},
]
CLASSES = [
    {
        "name": "small",
        "share": 0.7,
        "length_m": [120, 200],
        "draft_m": [7, 10],
        "handling_hours": {"distribution": "lognormal", "mean": 10, "cv": 0.4},
    },
    {
        "name": "large",
        "share": 0.3,
        "length_m": [280, 390],
        "draft_m": [12, 15],
        "handling_hours": {"distribution": "gamma", "mean": 30, "cv": 0.25},
    },
]
MIX = [(ships["share"], ships["handling_hours"]["mean"]) for ships in CLASSES]
START = pd.Timestamp("2027-01-04")


def near(table, tolerance):
    return {
        key: value if isinstance(value, str) else pytest.approx(value, rel=tolerance)
        for key, value in table.items()
    }


def drawn(arrivals, days):
    tables = {"days": days, "berths": BERTHS, "ship_classes": CLASSES, "arrivals": arrivals}
    return CaseMaker(open_source(tables)).case().draw(0)


@pytest.fixture(scope="module")
def generated():
    """Three years of calls, each at the berth that it fits and that is free first."""
    ships = drawn({"per_day": 3.4}, 1100).calls
    free, rows = [0] * len(BERTHS), []
    for ship, arrival in enumerate(ships.arrival_min):
        fitting = [n for n, berth in enumerate(BERTHS) if berth["length_m"] >= ships.length_m[ship]]
        berth = min(fitting, key=lambda n: max(free[n], arrival))
        start = max(free[berth], arrival)
        free[berth] = start + round(ships.work_min[ship] / BERTHS[berth].get("speed", 1))
        rows.append(
            [*(START + pd.Timedelta(minutes=m) for m in (arrival, start, free[berth])), BERTHS[berth]["name"]]
        )
    log = pd.DataFrame(rows, columns=["arrival", "berthed", "departed", "berth"])
    return log.assign(
        vessel=ships.vessel, length_m=ships.length_m, draft_m=ships.draft_m, **{"class": ships.ship_class}
    )


def fitted(read, log):
    text = scenario_text(fit_scenario(read(log if isinstance(log, str) else log.to_csv(index=False))))
    tables = tomllib.loads(text)
    assert not CaseMaker(open_source(tables)).case().warnings
    return tables


@pytest.mark.parametrize("hidden", [[], ["class"]])
def test_berths_classes_handling_and_rate_are_recovered(read, generated, hidden):
    tables = fitted(read, generated.drop(columns=hidden))
    assert [berth["speed"] for berth in tables["berths"]] == pytest.approx([1, 0.8, 0.8, 0.6], abs=0.04)
    assert [berth["length_m"] for berth in tables["berths"]] == pytest.approx([390, 390, 390, 200], abs=1)
    assert tables["arrivals"] == {"pattern": "poisson", "per_day": pytest.approx(3.4, rel=0.05)}
    for found, true in zip(tables["ship_classes"], CLASSES, strict=True):
        assert found["share"] == pytest.approx(true["share"], abs=0.03)
        assert found["length_m"] + found["draft_m"] == pytest.approx(
            true["length_m"] + true["draft_m"], rel=0.02
        )
        assert found["handling_hours"] == near(true["handling_hours"], 0.06)


def test_equal_berths_get_no_speeds(read, generated):
    shuffled = generated.assign(berth=np.random.default_rng(0).permutation(generated["berth"]))
    assert not any("speed" in berth for berth in fitted(read, shuffled)["berths"])


@pytest.mark.parametrize(
    "true",
    [
        {"distribution": "lognormal", "mean": 20, "cv": 0.8},
        {"distribution": "gamma", "mean": 20, "cv": 0.83},
        {"distribution": "erlang", "mean": 20, "k": 3},
        {"distribution": "exponential", "mean": 20},
        {"distribution": "fixed", "mean": 20},
    ],
)
def test_each_handling_distribution_is_recovered(true):
    fit = fit_handling(Distribution(**true).draw_hours(4000, np.random.default_rng(1)))
    assert fit.table == near(true, 0.05)
    assert fit.quality.verdict == "good"


def test_a_distribution_that_no_family_fits_is_called_poor():
    assert fit_handling(np.repeat([4.0, 40.0], 200)).quality.verdict == "poor"


def arrival_times(pattern, days=1100):
    return pd.Series(
        START + pd.to_timedelta(drawn({"per_day": 4} | pattern, days).calls.arrival_min, unit="min")
    )


@pytest.mark.parametrize(
    ("true", "tolerance"),
    [
        ({"pattern": "poisson"}, 0.05),
        ({"pattern": "erlang", "k": 3}, 0.05),
        ({"pattern": "bunched", "convoy_size": 4, "convoy_hours": 6}, 0.2),
        ({"pattern": "liner", "lateness_hours": 12, "skip_share": 0.08}, 0.55),
    ],
)
def test_each_arrival_pattern_is_recovered(true, tolerance):
    fit = fit_arrivals(arrival_times(true), MIX, Remarks())
    assert fit.table == near({"per_day": 4} | true, tolerance) | {"per_day": pytest.approx(4, rel=0.08)}
    assert fit.quality.verdict == "good"


def test_a_weekly_profile_is_recovered():
    week = [1.4, 1.4, 1.2, 1, 1, 0.5, 0.5]
    table = fit_arrivals(arrival_times({"pattern": "seasonal", "by_weekday": week}), MIX, Remarks()).table
    assert set(table) == {"pattern", "per_day", "by_weekday"}
    assert table["by_weekday"] == pytest.approx(week, abs=0.15)


def test_a_hole_in_the_log_does_not_lower_the_rate_and_a_trend_is_named():
    times, remarks = arrival_times({}), Remarks()
    assert fit_arrivals(pd.concat([times[:1000], times[3000:]]), MIX, remarks).table[
        "per_day"
    ] == pytest.approx(4, rel=0.06)
    fit_arrivals(pd.concat([times[:2200:2], times[2200:]]), MIX, remarks)
    assert "days with no arrival" in remarks.warnings[0] and "Traffic changed" in remarks.warnings[1]


def test_two_calls_with_awkward_names_still_give_a_valid_scenario(read):
    header = "vessel;arrival;handling_hours;berth;class\n"
    first = 'A;2024-03-01 08:00;5;007;x"y\\\n'
    tables = fitted(read, header + first + "B;2024-03-02 09:00;9;=1+1;부산 #\n")
    assert {berth["name"] for berth in tables["berths"]} == {"007", "=1+1"}
    assert {ships["name"] for ships in tables["ship_classes"]} == {'x"y\\', "부산 #"}
    with pytest.raises(InputError, match="at least two calls"):
        fitted(read, header + first)


def test_approach_changeover_and_closures_are_written_into_the_scenario(read):
    closure = {"kind": "closure", "hours": 60, "stops_work": True}
    scenario = queue(
        berths=3,
        days=365,
        port={"approach_hours": 2, "changeover_hours": 1},
        disruptions=[closure | {"start_day": day} for day in (50, 130, 210, 290)],
    )
    calls = berthwise.run(scenario, policy="fcfs", replications=1, workers=1).calls
    tables = fitted(read, calls[["call", "vessel", "berth", "arrival", "berthed", "departed"]])
    assert tables["port"] == near(scenario["port"], 0.2)
    [closures] = tables["disruptions"]
    assert [closures["per_year"], closures["hours"]["mean"]] == pytest.approx([4, 60], rel=0.2)
    assert tables["ship_classes"][0]["handling_hours"]["mean"] == pytest.approx(10, rel=0.1)
