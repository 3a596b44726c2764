"""Files as format 1 wrote them must open whole in every release. Add to `format-1/`, and never rewrite it."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import berthwise

FILES = Path(__file__).with_name("format-1")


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


@pytest.mark.parametrize("kind", ["compare", "stress"])
def test_results_open_whole(kind):
    results = berthwise.load_results(FILES / kind)
    assert holds(results.summary, stored_summary(kind))
    for name, table in (("calls.csv", results.calls), ("epochs.csv", results.epochs)):
        stored = pd.read_csv(FILES / kind / name)
        numbers = stored.select_dtypes("number").columns
        assert set(stored) <= set(table)
        pd.testing.assert_frame_equal(table[numbers].astype(float), stored[numbers].astype(float))
    assert set(results.calls["class"]) == {"small", "=large"}


@pytest.mark.parametrize(
    ("kind", "text"), [("compare", "Replay"), ("stress", "Capacity"), ("solve", "The search")]
)
def test_the_report_is_rebuilt(tmp_path, kind, text):
    page = berthwise.write_report(shutil.copytree(FILES / kind, tmp_path / kind)).read_text(encoding="utf-8")
    assert f">{text}<" in page
