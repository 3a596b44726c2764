import json

import pytest
import typer
from typer.testing import CliRunner

from berthwise.cli.solve import solve


@pytest.fixture
def run(tmp_path):
    app = typer.Typer()
    app.command()(solve)

    def run(text, *options):
        (tmp_path / "problem").write_text(text)
        return CliRunner().invoke(app, [str(tmp_path / "problem"), *options], catch_exceptions=False)

    return run


def test_json_numbers_ships_and_berths_from_zero(run):
    outcome = run("2 1\n10 1\n0 99\n0 1\n99 99\n", "--json", "--time-limit", "5")
    printed = json.loads(outcome.stdout)
    assert (outcome.exit_code, printed["objective"], printed["lower_bound"]) == (0, 13, 13)
    assert printed["schedule"][1] == {"ship": 1, "berth": 0, "start": 1, "end": 2}


@pytest.mark.parametrize(
    ("method", "words"), [("pso", "proved infeasible"), ("fcfs", "no feasible schedule found")]
)
def test_without_a_feasible_schedule_the_exit_status_is_1(run, tmp_path, method, words):
    outcome = run("2 1\n10 10\n0 15\n0 1\n99 99\n", "--method", method, "--out", str(tmp_path / "out"))
    assert outcome.exit_code == 1
    assert words in outcome.stdout
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["schedule"] == []


def test_names_are_shown_as_plain_text(run):
    ship = {"name": "[red]\x1b[2JAurora", "arrival": "2025-03-01 06:00", "handling_hours": 2}
    shown = run(json.dumps({"berths": [{"name": "North"}], "ships": [ship]})).stdout
    assert "[red] [2JAurora" in shown
    assert "2025-03-01 08:00" in shown


def test_a_quays_table_shows_the_metres_and_cranes_that_apply(run):
    ship = {
        "name": "Atlas",
        "arrival": 0,
        "length_m": 80.5,
        "handling_by_cranes": {2: 4},
        "preferred_m": 12.25,
    }
    problem = {"quays": [{"name": "Main", "length_m": 300}], "ships": [ship | {"distance_cost": 1}]}
    header, row, *_ = map(str.split, run(json.dumps(problem), "--method", "fcfs").stdout.splitlines())
    assert (header[-2:], row[-2:]) == (["from_m", "cranes"], ["12.25", "2"])
