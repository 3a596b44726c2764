import json

import pytest
from typer.testing import CliRunner

import berthwise
from berthwise.cli.app import app
from terminal.errors import InputError

EXPORT = """Ship;Kind;Came;ATB;ATD;Berth
[red]ALPHA;box;13.03.2024 06:00;13.03.2024 08:00;13.03.2024 20:00;[b]1
BRAVO;box;13.03.2024 09:00;13.03.2024 21:00;14.03.2024 10:00;[b]1
CHARLIE;bulk;14.03.2024 09:00;14.03.2024 10:00;15.03.2024 10:00;2
DELTA;box;15.03.2024 09:00;15.03.2024 10:00;;2
"""
OPTIONS = ["--map", "arrival=Came", "--where", "Kind=box"]


@pytest.fixture
def log(tmp_path):
    (tmp_path / "export.csv").write_text(EXPORT)
    yield tmp_path / "export.csv"
    assert (tmp_path / "export.csv").read_text() == EXPORT


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def test_import_prints_the_mapping_and_writes_both_files(log, tmp_path):
    result = run("import", log, "--out", tmp_path / "clean.csv", *OPTIONS)
    assert "arrival=Came" in result.stdout and "clean.rejected.csv" in result.stdout
    assert "no departure time (line 5)" in result.stderr
    assert berthwise.import_log(tmp_path / "clean.csv").calls["vessel"].tolist() == ["[red]ALPHA", "BRAVO"]


def test_import_json_is_only_the_counts(log, tmp_path):
    result = run("import", log, "--out", tmp_path / "clean.csv", "--json", *OPTIONS)
    assert json.loads(result.stdout) == {"rows": 4, "calls": 2, "filtered": 1, "merged": 0, "rejected": 1}


def test_fit_replaces_its_own_file_until_it_is_edited(log, tmp_path):
    out = tmp_path / "quay.toml"
    assert "too few calls" in run("fit", log, "--out", out, *OPTIONS).stdout
    printed = json.loads(run("fit", log, "--out", out, "--json", *OPTIONS).stdout)
    assert printed["scenario"]["berths"] == [{"name": "[b]1"}]
    assert [row["part"] for row in printed["quality"]] == ["handling", "arrivals"]
    edited = out.read_text().replace("warmup_days = 14", "warmup_days = 7")
    out.write_text(edited)
    for target in (out, log):
        with pytest.raises(InputError, match="another --out"):
            berthwise.fit(log, out=target)
    assert out.read_text() == edited


def test_a_log_its_clean_form_and_its_fit_all_run_in_compare(log, tmp_path):
    def compare(*arguments):
        return run(
            "compare", *arguments, "--policies", "fcfs,spt", "--workers", "1", "--replications", "2"
        ).stdout

    run("import", log, "--out", tmp_path / "clean.csv", *OPTIONS)
    run("fit", log, "--out", tmp_path / "quay.toml", "--map", "arrival=Came")
    # ALPHA holds the one berth from 06:00 to 18:00, so BRAVO waits 9 h: a mean of 4.5 h. The log shows 7 h.
    for printed in (compare(log, *OPTIONS), compare(tmp_path / "clean.csv")):
        assert "4.5" in printed and "7.0" in printed
    assert "spt" in compare(tmp_path / "quay.toml")


@pytest.mark.parametrize(
    "name",
    [
        "casablanca-export.csv",
        "barcelona-2023.csv",
        "busan-2024.xlsx",
        "busan-schedule.csv",
        "virginia-schedule.csv",
    ],
)
def test_each_public_log_runs_in_compare_with_no_reading_options(shared, name):
    arguments = ["--policies", "fcfs", "--workers", "1", "--replications", "1", "--set", "days=60"]
    assert "fcfs" in run("compare", shared / "data" / "call-logs" / name, *arguments).stdout
