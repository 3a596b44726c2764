"""Files as format 1 wrote them must open whole in every release. Add to `format-1/`, and never rewrite it."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import berthwise

FILES = Path(__file__).with_name("format-1")
SCENARIOS_AS_READ = json.loads((FILES / "scenarios-as-read.json").read_bytes())


def stored_summary(kind):
    return json.loads((FILES / kind / "summary.json").read_text(encoding="utf-8"))


def holds(found, stored):
    """Later releases may add keys."""
    if isinstance(stored, dict):
        return all(key in found and holds(found[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == stored


def test_a_scenario_keeps_its_meaning():
    summary = berthwise.run(FILES / "quay.toml", policy="patient", workers=1).summary
    assert holds(summary["scenario"], stored_summary("compare")["scenario"])


@pytest.mark.parametrize("name", SCENARIOS_AS_READ)
def test_a_printed_or_fitted_scenario_is_read_as_it_was(name):
    found = berthwise.run(FILES / name, policy="fcfs", replications=1, workers=1).summary["scenario"]
    assert holds(found, SCENARIOS_AS_READ[name])


def test_an_imported_log_is_read_whole():
    calls = berthwise.import_log(FILES / "imported.csv").calls
    stored = pd.read_csv(FILES / "imported.csv", dtype=str).dropna(axis="columns", how="all")
    pd.testing.assert_frame_equal(calls[stored.columns], stored.astype(calls.dtypes[stored.columns]))


def test_a_clean_call_log_replays():
    # Aurora stays 10 h from her arrival at 02:00, so Bergen waits from 05:00 to 12:00.
    calls = berthwise.run(FILES / "replay.toml", policy="fcfs", replications=1, workers=1).calls
    assert calls[["vessel", "wait_h", "handling_h"]].to_numpy().tolist() == [
        ["Aurora", 0, 10],
        ["Bergen", 7, 6],
    ]


def test_a_line_up_solves():
    # Bergen goes first: twice 2 h, and Aurora leaves after 13 h.
    assert berthwise.solve(FILES / "line-up.json").objective == 60 * (2 * 2 + 13)


@pytest.mark.parametrize(
    ("name", "objective"),
    [("cordeau.txt", 11), ("kramer.txt", 11), ("kramer-weights.txt", 27), ("line-up.toml", 27)],
)
def test_every_layout_of_instance_keeps_its_meaning(name, objective):
    # One problem: ship 0 takes 4 at the first berth; ships 1 and 2 share the second, from 1 to 4 and 4 to 6.
    # That is 4 + 3 + 4, and 4 + 3 + 5 * 4 where the last has a weight of 5.
    assert berthwise.solve(FILES / name, method="fcfs").objective == objective


@pytest.mark.parametrize("kind", ["compare", "compare-log", "run", "stress"])
def test_results_open_whole(kind):
    results = berthwise.load_results(FILES / kind)
    assert holds(results.summary, stored_summary(kind))
    for name, table in (("calls.csv", results.calls), ("epochs.csv", results.epochs)):
        stored = pd.read_csv(FILES / kind / name)
        numbers = [
            column for column in stored.select_dtypes("number") if column != "class"
        ]  # which may be empty
        assert set(stored) <= set(table)
        pd.testing.assert_frame_equal(table[numbers].astype(float), stored[numbers].astype(float))


@pytest.mark.parametrize("kind", ["compare", "stress"])
def test_text_that_was_guarded_against_spreadsheets_is_restored(kind):
    assert set(berthwise.load_results(FILES / kind).calls["class"]) == {"small", "=large"}


def test_a_stored_folder_is_still_known_as_ours_and_can_be_replaced(tmp_path):
    folder = shutil.copytree(FILES / "run", tmp_path / "run")
    berthwise.run(FILES / "disrupted.toml", policy="fcfs", workers=1, out=folder)
    assert set(berthwise.load_results(folder).calls["policy"]) == {"fcfs"}


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("compare", "Replay"),
        ("stress", "Capacity"),
        ("solve", "The search"),
        ("run", "Berth chart"),
        ("compare-log", "Berth chart"),
        ("solve-fcfs", "Berth chart"),
    ],
)
def test_the_report_is_rebuilt(tmp_path, kind, text):
    page = berthwise.write_report(shutil.copytree(FILES / kind, tmp_path / kind)).read_text(encoding="utf-8")
    assert f">{text}<" in page
