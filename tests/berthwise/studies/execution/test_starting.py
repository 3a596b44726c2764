"""Workers start whatever lies in the working folder, and a start that fails says so briefly."""

import os
import signal
import sys
import time

import psutil
import pytest

import berthwise
from tests.berthwise.command import BERTHWISE, finish, spawn
from tests.scenarios.quays import queue

POLICY = """
class Mine:
    def decide(self, view):
        free = [berth.id for berth in view.berths if berth.free]
        return [(s.id, b) for s in view.waiting for b in free if s.handling_min[b]][:1]
"""
SCRIPT = """
import berthwise, os
print(berthwise.run(policy="mine:Mine", set={"days": 14}, replications=2, workers=2))
assert "PYTHONSAFEPATH" not in os.environ
"""
STUDY = ("run", "--policy", "mine:Mine", "--set", "days=14", "--replications", 2, "--workers", 2)


@pytest.fixture
def work(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "mine.py").write_text(POLICY)
    return tmp_path / "work"


@pytest.mark.parametrize(
    "words",
    [(BERTHWISE, *STUDY), (sys.executable, "-m", "berthwise", *STUDY), (sys.executable, "../script.py")],
    ids=["command", "module", "script"],
)
def test_the_working_folder_gives_policies_but_hides_no_standard_module(work, words):
    for name in ("queue", "random"):
        (work / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    status, out, err = finish(spawn(*words, cwd=work))
    assert status == 0 and "the wrong module" not in err and "Traceback" not in err, err
    assert "Mine" in out


def test_workers_that_cannot_start_are_not_blamed_on_memory(monkeypatch):
    monkeypatch.setattr("berthwise.studies.execution.executors._worker_setup", lambda _: lambda: os._exit(3))
    with pytest.raises(berthwise.InputError, match=r"could not start.*--workers 1") as raised:
        berthwise.run(queue(days=5), policy="fcfs", replications=2, workers=2)
    assert "memory" not in str(raised.value)


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize("delay_s", [0, 0.1])
def test_ctrl_c_as_the_workers_start_is_quiet(work, delay_s):
    study = spawn(BERTHWISE, *STUDY, cwd=work, start_new_session=True)
    # The first two children are the resource trackers of loky and of multiprocessing.
    while study.poll() is None and len(psutil.Process(study.pid).children()) < 3:
        time.sleep(0.002)
    time.sleep(delay_s)
    os.killpg(study.pid, signal.SIGINT)
    status, out, err = finish(study)
    assert status == 130 and "Traceback" not in out + err and "Warning" not in err, out + err
