import json

import pandas as pd
import pytest

import berthwise

# The berth should wait for the short ship: 1 + 12, against 10 + 10 for FCFS.
LINE_UP = {
    "berths": [{"name": "<b>North"}],
    "ships": [
        {"name": "=Long", "arrival": 0, "handling": 10},
        {"name": "Short", "arrival": 1, "handling": 1},
    ],
}


def test_a_mapping_is_solved_to_a_named_schedule():
    result = berthwise.solve(LINE_UP)
    assert (result.objective, result.lower_bound, result.gap, result.status) == (13, 13, 0, "optimal")
    assert result.schedule.to_numpy().tolist() == [
        ["=Long", "<b>North", 0, 2, 12, 2, 10],
        ["Short", "<b>North", 1, 1, 2, 0, 1],
    ]
    assert result.trace["objective"].iloc[[0, -1]].tolist() == [20, 13]
    assert "&lt;b&gt;North" in result._repr_html_()
    assert berthwise.solve(LINE_UP, method="fcfs").objective == 20


def test_dates_come_back_as_dates():
    ship = {"name": "A", "arrival": pd.Timestamp("2025-03-01 06:00"), "handling_hours": 7.5}
    schedule = berthwise.solve({"berths": [{"name": "North"}], "ships": [ship]}).schedule
    assert schedule["end_time"].tolist() == [pd.Timestamp("2025-03-01 13:30")]


def test_runs_report_each_seed_and_keep_the_best():
    ships = [
        {"name": i, "arrival": i, "handling": {"A": 3 + i * 7 % 11, "B": 2 + i * 5 % 13}} for i in range(30)
    ]
    problem = {"berths": [{"name": "A"}, {"name": "B"}], "ships": ships}
    result = berthwise.solve(problem, method="pso-classic", runs=4, seed=5)
    each = pd.Series([berthwise.solve(problem, method="pso-classic", seed=s).objective for s in range(5, 9)])
    assert result.runs["objective"].tolist() == each.tolist()
    assert result.objective == each.min() < each.max()
    assert list(result.summary["spread"].values()) == pytest.approx(
        [each.min(), each.mean(), each.max(), each.std()]
    )


def test_a_folder_gets_schedule_summary_and_report(tmp_path):
    result = berthwise.solve(LINE_UP, out=tmp_path)
    assert json.loads((tmp_path / "summary.json").read_text()) == result.summary
    assert (tmp_path / "schedule.csv").read_text().splitlines()[1] == "'=Long,<b>North,0,2,12,2,10"
    assert (tmp_path / "report.html").stat().st_size > 0


def test_a_csv_file_replaces_only_a_schedule(tmp_path):
    for _ in range(2):
        berthwise.solve(LINE_UP, out=tmp_path / "plan.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["plan.csv"]
    (tmp_path / "plan.csv").write_text("my notes")
    with pytest.raises(berthwise.InputError, match="not replaced"):
        berthwise.solve(LINE_UP, out=tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == "my notes"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "exakt"}, "Did you mean 'exact'"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"runs": 0}, "runs"),
        ({"seed": 1.5}, "seed"),
        ({"workers": 0}, "workers"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(berthwise.InputError, match=message):
        berthwise.solve(LINE_UP, **options)
