"""`berthwise report DIR`, on whole and on damaged folders."""

import json
import shutil

import pytest

from tests.berthwise.command import call


@pytest.mark.parametrize("kind", ["compared", "stressed", "solved"])
def test_the_report_is_rebuilt_the_same(capsys, request, tmp_path, kind):
    folder = shutil.copytree(request.getfixturevalue(kind), tmp_path / "copy")
    written = (folder / "report.html").read_bytes()
    (folder / "report.html").unlink()
    assert call(capsys, "report", folder).status == 0
    assert (folder / "report.html").read_bytes() == written


def without(*keys):
    def damage(text):
        summary = table = json.loads(text)
        for key in keys[:-1]:
            table = table[key]
        del table[keys[-1]]
        return json.dumps(summary)

    return damage


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("summary.json", None),
        ("summary.json", lambda text: text[: len(text) // 2]),
        ("summary.json", lambda text: "[]"),
        ("summary.json", without("statistics")),
        ("summary.json", without("statistics", "pso")),
        ("summary.json", without("scenario", "berths")),
        ("summary.json", lambda text: json.dumps(json.loads(text) | {"format": 99})),
        ("calls.csv", None),
        ("calls.csv", lambda text: ""),
        ("calls.csv", lambda text: "\n".join(text.splitlines()[:50]) + "\n"),
        ("calls.csv", lambda text: text.replace("wait_h", "pause_h")),
        ("calls.csv", lambda text: text.replace("fcfs,0,", "fcfs,zero,", 1)),
        ("plans.csv", lambda text: text[:1000]),
    ],
)
def test_a_damaged_folder_is_refused_by_file_and_keeps_its_report(capsys, compared, tmp_path, name, damage):
    folder = shutil.copytree(compared, tmp_path / "copy")
    if damage:
        (folder / name).write_text(damage((folder / name).read_text(encoding="utf-8")), encoding="utf-8")
    else:
        (folder / name).unlink()
    status, _, error = call(capsys, "report", folder)
    assert status == 2 and name in error
    assert (folder / "report.html").read_bytes() == (compared / "report.html").read_bytes()


def test_the_replay_can_begin_on_another_day_but_not_after_the_last(capsys, compared, tmp_path):
    folder = shutil.copytree(compared, tmp_path / "copy")
    assert call(capsys, "report", folder, "--replay-day", 2).status == 0
    assert (folder / "report.html").read_bytes() != (compared / "report.html").read_bytes()
    status, _, error = call(capsys, "report", folder, "--replay-day", 40)
    assert status == 2 and "below the 40 days" in error
