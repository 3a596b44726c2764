import json
import os
import pickle
from pathlib import Path

import pandas as pd
import pytest

import berthwise
from berthwise.studies.results.results_folder import claim, publish
from tests.berthwise.command import call
from tests.scenarios.quays import queue


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_our_files_are_replaced_or_retired_and_others_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    publish(tmp_path, {"summary.json": "1", "calls.csv": "1", "plans.csv": "1"})
    (tmp_path / "plans.csv").write_text("edited")
    publish(tmp_path, {"summary.json": "2", "schedule.csv": "2"})
    left = {name: data for name, data in contents(tmp_path).items() if not name.startswith(".")}
    assert left == {"notes.txt": b"mine", "plans.csv": b"edited", "summary.json": b"2", "schedule.csv": b"2"}


@pytest.mark.parametrize("ours_once", [False, True])
def test_a_strangers_or_an_edited_file_is_never_replaced(tmp_path, ours_once):
    if ours_once:
        publish(tmp_path, {"calls.csv": "ours"})
    (tmp_path / "calls.csv").write_text("precious")
    before = contents(tmp_path)
    with pytest.raises(berthwise.InputError, match=r"calls\.csv: Berthwise did not write this file"):
        berthwise.run(queue(), policy="fcfs", out=tmp_path)
    assert contents(tmp_path) == before


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(berthwise.InputError, match="need a folder"):
        claim(tmp_path / "file" / "results", [])


def test_a_failed_write_leaves_the_old_results_whole(tmp_path, monkeypatch):
    publish(tmp_path / "out", {"summary.json": "old", "calls.csv": "old"})
    before = contents(tmp_path / "out")
    (tmp_path / "rows").write_text("new")

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("shutil.copyfileobj", full)
    with pytest.raises(berthwise.InputError, match="No space left"):
        publish(tmp_path / "out", {"summary.json": "new", "calls.csv": tmp_path / "rows"})
    assert contents(tmp_path / "out") == before


@pytest.fixture(scope="module")
def results():
    changes = {"berths": [{"name": "007"}, {"name": "NA"}], "ship_classes.0.name": "=1+1"}
    return berthwise.compare(queue(2, days=20), policies="fcfs,spt", set=changes, replications=2)


def test_results_read_back_whole_and_text_stays_text(results, tmp_path):
    results.save(tmp_path)
    header, first = (tmp_path / "calls.csv").read_text().splitlines()[:2]
    assert header.startswith(
        "policy,replication,call,vessel,class,berth,arrival_h,start_h,end_h,wait_h,handling_h,warmup,arrival,"
    )
    assert first.startswith("fcfs,0,C0001,'=1+1 1,'=1+1,007,")
    for copy in (berthwise.load_results(tmp_path), pickle.loads(pickle.dumps(results))):
        assert copy.summary == results.summary == json.loads((tmp_path / "summary.json").read_text())
        pd.testing.assert_frame_equal(copy.calls, results.calls)
        assert (set(copy.calls["berth"]), set(copy.calls["class"])) == ({"007", "NA"}, {"=1+1"})


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("calls.csv", lambda text: text[: text.index("\nspt")], "rows, but summary.json counts"),
        ("calls.csv", lambda text: text.replace("wait_h", "w"), "line 1: the column 'wait_h' is missing"),
        ("calls.csv", lambda text: text.replace("fcfs,0", "fcfs,x", 1), "line 2: replication is 'x'"),
        ("calls.csv", lambda text: text.replace(",0.0,", ",5.0,", 1), "waits do not add up"),
        ("epochs.csv", lambda text: "", "damaged"),
        ("summary.json", lambda text: text[:300], r"line \d+: the file is damaged"),
        ("summary.json", lambda text: text.replace('"statistics"', '"x"'), "damaged"),
        ("summary.json", lambda text: text.replace('"format": 1', '"format": 9', 1), "format 1, not 9"),
    ],
)
def test_a_damaged_folder_gets_a_clear_error(results, tmp_path, name, damage, message):
    results.save(tmp_path)
    (tmp_path / name).write_text(damage((tmp_path / name).read_text()))
    with pytest.raises(berthwise.InputError, match=f"{name}.*{message}"):
        berthwise.load_results(tmp_path)


def hold_open(patch, held):
    """As Windows treats a file that Excel has open: it can be read, but not moved, replaced or removed."""

    def guarded(real):
        def act(*paths, **options):
            if held in paths:
                raise PermissionError(13, "Permission denied")
            return real(*paths, **options)

        return act

    for name in ("replace", "rename", "unlink"):
        patch.setattr(os, name, guarded(getattr(os, name)))


@pytest.mark.parametrize("name", ["calls.csv", "summary.json", "report.html"])
def test_a_file_held_open_costs_neither_the_old_results_nor_the_new_runs(
    results, tmp_path, monkeypatch, capsys, name
):
    results.save(tmp_path)
    before = contents(tmp_path)
    words = ("run", "--policy", "fcfs", "--set", "days=14", "--replications", 2, "--out", tmp_path)
    with monkeypatch.context() as patch:
        hold_open(patch, tmp_path / name)
        status, _, err = call(capsys, *words)
    assert status == 2 and f"{tmp_path / name}: cannot" in err and "runs are saved" in err
    assert contents(tmp_path) == before
    assert berthwise.load_results(tmp_path).summary == results.summary
    status, _, err = call(capsys, *words)
    assert status == 0 and "Resuming: 2 finished runs" in err


def test_a_file_held_open_is_noticed_before_any_work(tmp_path, monkeypatch):
    publish(tmp_path, {"schedule.csv": "old"})
    real = Path.open

    def only_for_reading(path, mode="r", *more, **options):
        if "+" in mode:
            raise PermissionError(13, "Permission denied")
        return real(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", only_for_reading)
    with pytest.raises(berthwise.InputError, match=r"schedule\.csv: .* another program"):
        claim(tmp_path, ["schedule.csv"])
