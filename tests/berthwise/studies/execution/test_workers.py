"""Real processes: results do not depend on where runs execute, or on what interrupts them."""

import os
import signal
import socket
import sys
import time
from contextlib import suppress

import psutil
import pytest

import berthwise
from tests.berthwise.command import BERTHWISE, call, finish, spawn
from tests.scenarios.quays import queue, write_log

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")

# FCFS that stalls while a file exists, so that a study can be caught midway without any race.
GATED = """
import os, pathlib, time

class Gated:
    def begin(self, briefing):
        while os.path.exists("hold") and len(list(pathlib.Path().rglob("*.zip"))) >= 3:
            pathlib.Path(f"held-{os.getpid()}").touch()
            time.sleep(0.05)

    def decide(self, view):
        free = [berth.id for berth in view.berths if berth.free]
        return [(s.id, b) for s in view.waiting for b in free if s.handling_min[b]][:1]
"""
# Dask learns its own address by asking for the route to a public one. Tests keep to the loopback address.
DASK = """
import distributed.utils, dask.__main__
distributed.utils._get_ip = lambda *_, **__: "127.0.0.1"
dask.__main__.main()
"""
STUDY = ("compare", "--policies", "fcfs,gated:Gated", "--set", "days=20", "--replications", 8, "--workers", 2)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def saved(folder):
    return [(folder / name).read_bytes() for name in ("calls.csv", "summary.json")]


def test_one_and_two_workers_give_the_same_bytes(tmp_path):
    changes = {"days": 14, "disruptions": [{"kind": "outage", "per_year": 60, "hours": 12}]}
    for name, workers, seed in (("one", 1, 5), ("two", 2, 5), ("other", 1, 6)):
        policies = "fcfs,spt,pso,pso-classic"
        berthwise.compare(
            policies=policies, set=changes, replications=2, seed=seed, workers=workers, out=tmp_path / name
        )
    assert saved(tmp_path / "one") == saved(tmp_path / "two")
    assert saved(tmp_path / "one")[0] != saved(tmp_path / "other")[0]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "gated.py").write_text(GATED)
    assert finish(spawn(BERTHWISE, *STUDY, "--out", "out", cwd=folder)).status == 0
    return saved(folder / "out")


@pytest.fixture
def midway(tmp_path, monkeypatch):
    """Starts the study, and returns it with its two workers once both are in the middle of a run."""
    (tmp_path / "gated.py").write_text(GATED)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    started = []

    def start(*words):
        (tmp_path / "hold").touch()
        started.append(spawn(BERTHWISE, *STUDY, *words, start_new_session=True))
        wait_until(lambda: len(list(tmp_path.glob("held-*"))) == 2 or started[0].poll() is not None)
        assert started[0].poll() is None, finish(started[0])
        return started[0], [psutil.Process(int(path.name[5:])) for path in tmp_path.glob("held-*")]

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("how", ["ctrl-c", "kill -9"])
def test_an_interrupted_study_leaves_no_worker_and_resumes(midway, undisturbed, tmp_path, how):
    study, workers = midway("--out", "out")
    if how == "ctrl-c":
        os.killpg(study.pid, signal.SIGINT)
        status, _, err = finish(study)
        assert status == 130 and "Traceback" not in err
    else:
        study.kill()
    wait_until(lambda: all(map(is_gone, workers)))
    assert not (tmp_path / "out" / "calls.csv").exists()
    (tmp_path / "hold").unlink()
    next((tmp_path / "out").rglob("*.zip")).write_bytes(b"damaged")
    assert "Resuming" in finish(spawn(BERTHWISE, *STUDY, "--out", "out")).err
    assert saved(tmp_path / "out") == undisturbed
    assert not list(tmp_path.rglob("*.zip"))


def test_a_study_without_a_folder_resumes_too(midway, undisturbed, tmp_path, capsys):
    midway("--json")[0].kill()
    (tmp_path / "hold").unlink()
    _, out, err = finish(spawn(BERTHWISE, *STUDY, "--json"))
    assert "Resuming" in err
    assert out.encode() == undisturbed[1]


def test_a_killed_worker_is_replaced_and_a_second_study_kept_out(midway, undisturbed, tmp_path, capsys):
    study, workers = midway("--out", "out")
    assert "another study is writing here" in call(capsys, *STUDY, "--out", "out").err
    workers[0].kill()
    (tmp_path / "hold").unlink()
    status, _, err = finish(study)
    assert status == 0 and "A worker died" in err
    assert saved(tmp_path / "out") == undisturbed


@pytest.mark.parametrize("change", [None, "scenario", "log", "policy"])
def test_saved_runs_are_reused_only_if_nothing_changed(tmp_path, monkeypatch, capsys, change):
    monkeypatch.chdir(tmp_path)
    scenario = write_log(tmp_path, calls=20)
    (tmp_path / "gated.py").write_text(GATED)
    words = ("run", scenario, "--policy", "gated:Gated", "--workers", 1, "--replications", 2, "--out", "out")
    with monkeypatch.context() as patch:
        patch.setattr(berthwise.Results, "save", lambda *_: sys.exit(9))
        assert call(capsys, *words).status == 9
    edits = {
        "scenario": ("log.toml", '"A"', '"B"'),
        "log": ("log.csv", "07:00", "07:01"),
        "policy": ("gated.py", ":1]", ":1:]"),
    }
    if change:
        name, old, new = edits[change]
        (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    # Two of the runs explain the log's waiting, and do not depend on the policy.
    resumed = [line.split()[1] for line in call(capsys, *words).err.splitlines() if "Resuming" in line]
    assert resumed == {None: ["2", "2"], "policy": ["2"]}.get(change, [])


def test_a_policys_error_in_a_worker_reaches_the_caller():
    class Faulty:
        def decide(self, view):
            return [(10_000, 0)]

    with pytest.raises(berthwise.PolicyError, match=r"'Faulty' .* not waiting"):
        berthwise.run(queue(), policy=Faulty, workers=2)


@pytest.fixture
def address(monkeypatch):
    """A port on the loopback address at which nothing listens."""
    pytest.importorskip("distributed")
    monkeypatch.setattr("distributed.utils._get_ip", lambda *_, **__: "127.0.0.1")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def test_a_dask_cluster_gives_the_same_bytes(tmp_path, address):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "optimizer.py").write_text("raise SystemExit('the wrong module')")
    dask = (sys.executable, "-c", DASK)
    local = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host", "127.0.0.1")
    cluster = [spawn(*dask, "scheduler", *local, "--port", address.rpartition(":")[2], cwd=tmp_path)]
    cluster += [
        spawn(*dask, "worker", address, *local, "--no-nanny", "--nthreads", 1, cwd=tmp_path) for _ in range(2)
    ]
    try:
        with distributed.Client(address, timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
        study = {"vary": {"arrivals.pattern": ["liner", "bunched"]}, "set": {"days": 14}, "replications": 2}
        berthwise.stress(**study, workers=1, out=tmp_path / "local")
        berthwise.stress(**study, scheduler=address, out=tmp_path / "cluster")
    finally:
        for process in cluster:
            process.kill()
            process.communicate()
    assert saved(tmp_path / "cluster") == saved(tmp_path / "local")


def test_an_unreachable_scheduler(capsys, address):
    status, _, err = call(capsys, "compare", "--policies", "fcfs", "--scheduler", address)
    assert status == 2
    assert f"--scheduler {address}: cannot reach" in err


def test_a_lost_scheduler_gets_one_message(tmp_path, address):
    (tmp_path / "gated.py").write_text(GATED.replace(">= 3", ">= 0"))
    (tmp_path / "hold").touch()
    dask = (sys.executable, "-c", DASK)
    local = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host", "127.0.0.1")
    command = DASK.replace("dask.__main__.main()", "import berthwise.__main__")
    started = [
        spawn(*dask, "scheduler", *local, "--port", address.rpartition(":")[2], cwd=tmp_path),
        spawn(*dask, "worker", address, *local, "--no-nanny", "--nthreads", 1, cwd=tmp_path),
    ]
    try:
        with pytest.importorskip("distributed").Client(address, timeout=90) as client:
            client.wait_for_workers(1, timeout=90)
        study = spawn(sys.executable, "-c", command, *STUDY[:-2], "--scheduler", address, cwd=tmp_path)
        started.append(study)
        wait_until(lambda: any(tmp_path.glob("held-*")) or study.poll() is not None)
        started[0].kill()
        status, _, err = finish(study)
    finally:
        for process in started:
            process.kill()
            process.communicate()
    assert status == 2 and f"Error: --scheduler {address}" in err, err
    assert len(err.splitlines()) <= 3, err
