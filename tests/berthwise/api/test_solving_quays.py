"""`solve` on problems with quays, cranes and windows."""

import subprocess
import sys

import pandas as pd
import pytest

import berthwise
from optimizer.quays import greedy

PROBLEM = {
    "berths": [{"name": "Jetty", "length_m": 100}],
    "quays": [{"name": "Main", "length_m": 300.5, "cranes": 2, "fixed_cranes": True}],
    "ships": [
        {"name": "long", "arrival": 0, "length_m": 300.5, "handling_by_cranes": {1: 18, 2: 10}},
        {"name": "short", "arrival": 1, "length_m": 300.5, "handling": 2},
        {"name": "tidal", "arrival": 0, "handling": {"Jetty": 3}, "sailing_windows": [[5, 6]]},
    ],
}
PLAIN = {"berths": [{"name": "A"}], "ships": [{"name": "a", "arrival": 0, "handling": 1}]}


# The best holds the quay for the short ship: 13 + 2 + 5. In order of arrival it is 10 + 11 + 5.
@pytest.mark.parametrize(("method", "objective"), [("pso", 20), ("exact", 20), ("fcfs", 26)])
def test_each_method_gives_its_schedule_and_a_bound(method, objective):
    if method == "exact":
        pytest.importorskip("ortools")
    result = berthwise.solve(PROBLEM, method=method)
    assert result.objective == objective
    assert 10 + 2 + 5 <= result.lower_bound <= 20
    assert result.gap == pytest.approx(objective / result.lower_bound - 1)


def test_entries_have_metres_and_cranes_where_these_apply():
    result = berthwise.solve(PROBLEM, method="fcfs")
    assert result.summary["schedule"] == [
        {"ship": 0, "berth": 1, "start": 0, "end": 10, "from_m": 0, "cranes": 2, "first_crane": 1},
        {"ship": 1, "berth": 1, "start": 10, "end": 12, "from_m": 0, "cranes": 0, "first_crane": None},
        {"ship": 2, "berth": 0, "start": 0, "end": 5, "from_m": None, "cranes": None, "first_crane": None},
    ]
    assert "ships: 3, berths: 1, quays: 1" in repr(result)


def test_a_csv_file_has_them_too_and_replaces_an_earlier_schedule_of_either_kind(tmp_path):
    dated = {"name": "a", "arrival": "2027-01-04T02:00", "handling_hours": 1, "wait_cost": 1}
    for problem in (PROBLEM, PLAIN | {"ships": [dated]}, PLAIN, PROBLEM):
        berthwise.solve(problem, method="fcfs", out=tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text().splitlines() == [
        "ship,berth,arrival,start,end,wait,handling,from_m,cranes,first_crane",
        "long,Main,0,0,10,0,10,0.0,2,1",
        "short,Main,1,10,12,9,2,0.0,0,",
        "tidal,Jetty,0,0,5,0,3,,,",
    ]


def test_the_published_swarm_is_refused_with_the_reason():
    with pytest.raises(berthwise.InputError, match=r"pso-classic does not apply: .* separate berths"):
        berthwise.solve(PROBLEM, method="pso-classic")


@pytest.mark.parametrize("method", ["pso", "fcfs"])
def test_a_window_that_cannot_be_met_gives_no_schedule(tmp_path, method):
    result = berthwise.solve(PROBLEM | {"sailing_windows": [[0, 1]]}, method=method, out=tmp_path)
    assert result.status in ("infeasible", "no_feasible_found")
    assert result.objective is None
    assert pd.read_csv(tmp_path / "schedule.csv").empty


def test_a_problem_without_ships_costs_nothing(tmp_path):
    assert berthwise.solve(PROBLEM | {"ships": []}, out=tmp_path).objective == 0


def test_a_schedule_that_breaks_a_rule_is_never_given_out(monkeypatch):
    def overlapping(problem, fcfs=greedy.fcfs):
        result = fcfs(problem)
        result.schedule.start[:] = [ship.arrival for ship in problem.ships]
        return result

    monkeypatch.setattr(greedy, "fcfs", overlapping)
    with pytest.raises(RuntimeError, match="a fault in Berthwise"):
        berthwise.solve(PROBLEM, method="fcfs")


@pytest.mark.parametrize(("problem", "other"), [(PROBLEM, "berths"), (PLAIN, "quays")])
def test_a_problem_loads_no_kernel_of_the_other_kind(problem, other):
    program = f"""
import sys, berthwise
berthwise.solve({problem!r})
modules = [module for name, module in sys.modules.items() if name.startswith("optimizer.")]
found = [own for module in modules for own in vars(module).values()]
print(*{{own.__module__.split(".")[1] for own in found if getattr(own, "signatures", None)}})
"""
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {"berths", "quays"} - set(loaded) == {other}
