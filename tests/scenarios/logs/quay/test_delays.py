"""A log's approach, changeover and closures are found, used in its replay, and can be overruled."""

import pytest

import berthwise
from tests.scenarios.quays import case_of, crane_quay, queue

PORT = {"approach_hours": 1.5, "changeover_hours": 2}
DAYS = (40, 100, 160)
COLUMNS = ["call", "vessel", "berth", "arrival", "berthed", "departed"]


def logged(path, occupancy=0.75, **more):
    ships = [{"name": "ship", "handling_hours": {"distribution": "lognormal", "mean": 20, "cv": 0.45}}]
    scenario = queue(berths=4, occupancy=occupancy, days=200, ship_classes=ships, **more)
    calls = berthwise.run(scenario, policy="fcfs", replications=1, workers=1).calls
    calls[COLUMNS].to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def stormy(tmp_path_factory):
    closures = [{"kind": "closure", "start_day": day, "hours": 60, "stops_work": True} for day in DAYS]
    return logged(tmp_path_factory.mktemp("logs") / "stormy.csv", port=PORT, disruptions=closures)


def test_each_delay_is_recovered(stormy):
    scenario = case_of(stormy).scenario
    assert scenario.port.model_dump(include=set(PORT)) == pytest.approx(PORT, rel=0.05)
    assert [closure.start_day for closure in scenario.disruptions] == pytest.approx(DAYS, abs=1.5)
    assert [closure.hours.mean for closure in scenario.disruptions] == pytest.approx([60] * 3, rel=0.2)


@pytest.mark.parametrize("occupancy", [0.4, 0.97])
def test_none_is_found_where_there_was_none(tmp_path, occupancy):
    scenario = case_of(logged(tmp_path / "calm.csv", occupancy)).scenario
    assert not scenario.port.approach_hours and not scenario.port.changeover_hours
    assert not scenario.disruptions


def test_each_can_be_overruled_and_stays_then_keep_their_closed_hours(stormy):
    found, overruled = case_of(stormy), case_of(stormy, {"port.changeover_hours": 0, "disruptions": []})
    assert (overruled.scenario.port.approach_hours, overruled.scenario.port.changeover_hours) == (1.5, 0)
    assert not overruled.scenario.disruptions
    assert overruled.draw(0).calls.work_min.sum() > found.draw(0).calls.work_min.sum() + 3 * 60 * 60


def test_a_scenario_with_its_own_berths_gets_none(stormy):
    scenario = case_of({"berths": queue(berths=4)["berths"], "calls": {"file": str(stormy)}}).scenario
    assert not scenario.port.approach_hours and not scenario.port.changeover_hours
    assert not scenario.disruptions


def test_logged_moves_are_worked_at_the_rate_of_a_listed_quay(tmp_path):
    rows = [f"S{day},2025-01-{day:02} 08:00,30,180,8,400,2" for day in range(1, 21, 2)]
    header = "vessel,arrival,handling_hours,length_m,draft_m,moves,cranes"
    (tmp_path / "log.csv").write_text("\n".join([header, *rows]))
    scenario = {"quays": crane_quay()["quays"], "calls": {"file": str(tmp_path / "log.csv")}}
    study = berthwise.run(scenario, policy="fcfs", replications=1, workers=1)
    assert set(study.calls["handling_h"]) == {1 + 400 / (2 * 20)}
    assert not [warning for warning in study.summary["warnings"] if "no effect" in warning]
