"""Continuous quays are recovered from logs that our own simulation wrote, and separate berths stay berths."""

import tomllib
from functools import cache

import numpy as np
import pandas as pd
import pytest

import berthwise
from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log
from scenarios.logs.fitting.fitted_scenario import fit_scenario
from scenarios.logs.fitting.scenario_file import scenario_text
from scenarios.logs.quay.inference import infer_quay
from scenarios.traffic.replayed import from_log, with_logged_cranes
from terminal.model.quays import Quay

COLUMNS = ["call", "vessel", "berth", "arrival", "berthed", "departed", "length_m", "from_m", "to_m"]
MARKS = ["from_m", "to_m"]


@cache
def simulated(occupancy, berths=0):
    """About 600 calls at a quay of 1,000 m with 30 m of clearance, or at so many berths."""
    hours = {"distribution": "lognormal", "mean": 20, "cv": 0.35}
    quay = {"quays": [{"name": "Main", "length_m": 1000, "clearance_m": 30}]}
    scenario = {
        "days": 140 / occupancy,
        "ship_classes": [{"name": "ship", "length_m": [120, 380], "handling_hours": hours}],
        "arrivals": {"occupancy": occupancy},
        "port": {"approach_hours": 1, "changeover_hours": 1},
    } | ({"berths": [{"name": f"B{n}"} for n in range(berths)]} if berths else quay)
    return berthwise.run(scenario, policy="fcfs", replications=1, workers=1).calls.reindex(columns=COLUMNS)


@pytest.fixture
def infer(read):
    return lambda log: infer_quay(read(log.to_csv(index=False)))


def sizes(found):
    return [(quay["length_m"], quay["clearance_m"]) for quay in found.quays]


@pytest.mark.parametrize("occupancy", [0.35, 0.9])
def test_positions_give_length_and_clearance_wherever_the_marks_begin(infer, occupancy):
    log = simulated(occupancy)
    found = infer(log.assign(from_m=log["from_m"] + 700, to_m=log["to_m"] + 700))
    assert found.quays == ({"name": "Main", "length_m": 1000, "clearance_m": 30},)
    assert not found.berths and not found.warnings
    assert found.calls.set_index("call")["from_m"].to_dict() == pytest.approx(
        log.set_index("call")["from_m"].to_dict()
    )
    assert "Main (1,000 m long, 30 m between ships)" in found.assumptions[0]


@pytest.mark.parametrize(("occupancy", "hidden"), [(0.35, []), (0.9, []), (0.9, ["berth"])])
def test_lengths_that_lay_together_give_the_length(infer, occupancy, hidden):
    found = infer(simulated(occupancy).drop(columns=MARKS + hidden))
    [(length_m, clearance_m)] = sizes(found)
    assert length_m == pytest.approx(1000, rel=0.06) and not found.berths
    if occupancy > 0.8:
        assert clearance_m == pytest.approx(30, abs=10)


@pytest.mark.parametrize("occupancy", [0.4, 0.85])
@pytest.mark.parametrize("name", [None, "North", ""])
def test_separate_berths_stay_berths_under_their_own_names_one_or_none(infer, occupancy, name):
    log = simulated(occupancy, berths=3)
    found = infer(log if name is None else log.assign(berth=name))
    assert len(found.berths) == 3 and not found.quays


def test_berths_whose_marks_each_begin_at_zero_stay_berths(infer):
    log = simulated(0.85, berths=3)
    found = infer(log.assign(from_m=10, to_m=log["length_m"] + 10))
    assert len(found.berths) == 3 and not found.quays


def test_what_is_allotted_beyond_the_ship_is_clearance(infer):
    log = simulated(0.9)
    assert sizes(infer(log.assign(to_m=log["to_m"] + 30))) == [(1000, 30)]


def test_named_berths_along_one_line_are_one_quay_and_another_line_is_another(infer):
    def named(log, first):
        return log.assign(berth=first + (log["from_m"] + log["to_m"]) // 500, call=log["call"] + f"x{first}")

    one, other = named(simulated(0.9), 1), named(simulated(0.35), 5)
    assert sizes(infer(one)) == [(1000, 30)]
    found = infer(pd.concat([one, other.assign(vessel=other["vessel"] + "b")]))
    assert sizes(found) == [(1000, 30)] * 2 and not found.berths
    assert found.calls.groupby("quay")["berth"].min().tolist() == ["1", "5"]


def test_missing_and_wrong_lengths_and_a_wild_mark_do_not_stop_it(infer):
    true = simulated(0.9)
    log = true.assign(length_m=true["length_m"].mask(true.index % 5 == 0))
    log.loc[[11, 12], "length_m"] = 12
    log.loc[21, MARKS] += 9000
    found = infer(log)
    assert sizes(found) == [(1000, 30)]
    assert found.calls.set_index("call")["length_m"].to_dict() == pytest.approx(
        true.set_index("call")["length_m"].to_dict()
    )
    assert "does not suit the position in 2 calls" in found.warnings[0]
    assert sizes(infer(log.drop(columns="length_m"))) == [(1000, 30)]


def test_a_busy_berth_beside_a_quay_stays_and_a_stray_call_adds_none(infer):
    jetty = simulated(0.4, berths=3).query("berth == 'B0'")
    log = pd.concat([simulated(0.9), jetty.assign(call="J" + jetty["call"], vessel="J" + jetty["vessel"])])
    found = infer(log)
    assert [berth["name"] for berth in found.berths] == ["B0"] and sizes(found) == [(1000, 30)]
    assert not infer(log.iloc[: len(simulated(0.9)) + 2]).berths


def worked(log):
    """Moves and cranes by which each stay is 2 h + moves / (25 an hour x cranes^0.8), give or take 3%."""
    rng = np.random.default_rng(1)
    hours = (pd.to_datetime(log["departed"]) - pd.to_datetime(log["berthed"])) / pd.Timedelta(hours=1)
    cranes = rng.integers(2, 5, len(log))
    return log.assign(
        cranes=cranes, moves=((hours - 2) * 25 * cranes**0.8 * rng.normal(1, 0.03, len(log))).round()
    )


def test_fit_writes_the_quay_with_its_cranes_and_the_scenario_runs(read):
    log = worked(simulated(0.35))
    fitted = fit_scenario(read(log.to_csv(index=False)))
    tables = tomllib.loads(scenario_text(fitted))
    [quay], [ships] = tables["quays"], tables["ship_classes"]
    assert (quay["length_m"], quay["clearance_m"], quay["crane_exponent"]) == (1000, 30, 0.8)
    assert [quay["crane_moves_per_hour"], quay["fixed_hours"]] == pytest.approx([25, 2], rel=0.1)
    assert ships["cranes"] == [2, 3] and ships["moves"]["mean"] == pytest.approx(log["moves"].mean(), abs=1)
    assert any("R² 0.99" in note for note in fitted.assumptions)
    calls = berthwise.run(tables | {"days": 60}, policy="fcfs", replications=1, workers=1).calls
    assert set(calls["berth"]) == {"Main"} and calls["handling_h"].mean() == pytest.approx(20, rel=0.15)


def test_a_replay_takes_logged_cranes_only_at_a_quay_that_has_some(read):
    log = read("""
        vessel,arrival,handling_hours,length_m,moves,cranes
        A,2024-03-01 08:00,9,300,900,3
        B,2024-03-02 08:00,9,250,800,
        C,2024-03-03 08:00,9,150,,2
        D,2024-03-04 08:00,9,150,,
    """)
    ships = from_log(log.calls, log.calls["arrival"][0])
    assert with_logged_cranes(None, ships, [Quay("Main", 900)]) is None
    work = with_logged_cranes(None, ships, [Quay("Main", 900, cranes=8)])
    assert work.moves[:2].tolist() == [900, 800]
    assert (work.fewest_cranes.tolist(), work.most_cranes.tolist()) == ([1, 1, 2, 0], [3, 4, 2, 0])


@pytest.mark.parametrize("positions", [True, False])
@pytest.mark.parametrize(
    ("name", "where"),
    [("scenarios/barcelona-2021.csv", []), ("data/call-logs/barcelona-2023.csv", ["MOLLCODI=36A"])],
)
def test_barcelonas_quay_36a_is_about_1400_m(shared, name, where, positions):
    log = read_log(shared / name, log_options(where=where))
    if not positions:
        log.calls[MARKS] = np.nan
    found = infer_quay(log)
    assert [quay["length_m"] for quay in found.quays] == [pytest.approx(1400, rel=0.1)] and not found.berths
