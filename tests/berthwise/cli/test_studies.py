import json
import shlex
import sys

import pandas as pd
import pytest

import berthwise
from tests.berthwise.command import call, finish, spawn
from tests.scenarios.quays import write_log

QUICK = ("--set", "days=25", "--replications", "3", "--workers", "1")
SIMPLE = ("--policies", "fcfs,spt", *QUICK)
LAST_FIRST = """
class LastFirst:
    def __init__(self, greeting="hello"):
        print(greeting)

    def decide(self, view):
        for ship in reversed(view.waiting):
            for berth in view.berths:
                if berth.free and ship.handling_min[berth.id]:
                    return [(ship.id, berth.id)]
        return []
"""


def test_compare_prints_the_table_and_writes_records_that_agree_with_it(capsys, tmp_path):
    status, out, _ = call(capsys, "compare", *QUICK, "--out", tmp_path)
    summary, calls = json.loads((tmp_path / "summary.json").read_text()), pd.read_csv(tmp_path / "calls.csv")
    assert status == 0
    assert out.rstrip().endswith(str(tmp_path / "report.html"))
    waits = calls.query("warmup == 0").groupby(["policy", "replication"])["wait_h"].mean()
    for policy in ("fcfs", "pso"):
        assert summary["statistics"][policy]["mean_wait_h"]["mean"] == pytest.approx(waits[policy].mean())
        assert f"{waits[policy].mean():.2f} ±" in out
    for row in (
        "95th",
        "Longest wait",
        "handling",
        "turnaround",
        "on arrival",
        "occupancy",
        "queue",
        "of feeder",
    ):
        assert row in out
    fcfs, pso = (calls[calls["policy"] == name][["call", "arrival_h"]].to_numpy() for name in ("fcfs", "pso"))
    assert (fcfs == pso).all()
    assert pd.read_csv(tmp_path / "epochs.csv").query("planned > 0")["objective_h"].notna().any()


def test_json_is_the_summary_and_the_same_as_from_python(capsys, tmp_path):
    _, out, err = call(capsys, "compare", *SIMPLE, "--json", "--out", tmp_path)
    assert out == (tmp_path / "summary.json").read_text()
    assert (
        json.loads(out)
        == berthwise.compare(policies=["fcfs", "spt"], set={"days": 25}, replications=3).summary
    )
    assert "Warning: So few replications" in err


def test_the_recorded_command_repeats_the_study(capsys):
    vary = ("--vary", "ship_classes.feeder.length_m=[100,150],200", "--vary", "arrivals.pattern=liner,surge")
    _, out, _ = call(
        capsys, "stress", *SIMPLE, *vary, "--set", "berths.North 1.speed=1.2", "--seed", 7, "--json"
    )
    summary = json.loads(out)
    assert len(summary["cells"]) == 4
    assert json.loads(call(capsys, *shlex.split(summary["command"])[1:], "--json").out) == summary


def test_stress_adds_a_column_per_varied_key(capsys, tmp_path):
    vary = ("--vary", "arrivals.pattern=poisson,liner,bunched,seasonal,surge", "--vary", "berths=5,6")
    assert call(capsys, "stress", *SIMPLE, *vary, "--out", tmp_path).status == 0
    calls = berthwise.load_results(tmp_path).calls
    assert list(calls.columns[-2:]) == ["arrivals.pattern", "berths"]
    assert calls.groupby(["arrivals.pattern", "berths", "policy", "replication"]).ngroups == 5 * 2 * 2 * 3


def test_stress_by_default_gives_one_table_of_capacity_by_pattern(capsys):
    out = call(capsys, "stress", *SIMPLE).out
    assert out.count("Policy") == out.count("Capacity, calls/year") == 1
    assert all(f"\n{pattern} " in out for pattern in ("poisson", "liner", "bunched", "seasonal", "surge"))


def test_a_log_needs_no_scenario_file(capsys, tmp_path):
    write_log(tmp_path)
    words = ("--policy", "fcfs", "--where", "class=small", "--json")
    _, out, err = call(capsys, "run", tmp_path / "log.csv", *words)
    assert json.loads(out)["statistics"]["fcfs"]["calls"]["mean"] == 50
    assert "150 filtered" in err


def test_two_settings_of_a_users_policy_in_one_run(capsys, tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(LAST_FIRST)
    monkeypatch.chdir(tmp_path)
    settings = ("--set", "policies.other.use=mine:LastFirst", "--set", "policies.other.greeting=ahoy")
    _, out, err = call(capsys, "compare", "--policies", "mine:LastFirst,other", *QUICK, *settings, "--json")
    assert json.loads(out)["baseline"] == "mine:LastFirst"
    assert "hello" in err and "ahoy" in err


def test_users_modules_named_like_ours_shadow_nothing_even_in_workers(tmp_path):
    (tmp_path / "optimizer.py").write_text(LAST_FIRST)
    (tmp_path / "scenarios").mkdir()
    for name in ("scenarios/__init__.py", "terminal.py"):
        (tmp_path / name).write_text("raise SystemExit('the wrong module')")
    words = ("compare", "--policies", "fcfs,optimizer:LastFirst", *QUICK[:4], "--workers", 2, "--json")
    status, out, err = finish(spawn(sys.executable, "-m", "berthwise", *words, cwd=tmp_path))
    assert status == 0, err
    assert json.loads(out)["differences"]["optimizer:LastFirst"]["max_wait_h"]["mean"] > 0


def test_markup_in_a_name_stays_text(capsys):
    changes = {"name": "[red]<b>quay[/x]", "days": 20}
    results = berthwise.run(policy="fcfs", set=changes, replications=2)
    assert "[red]<b>quay[/x]" in str(results)
    assert "[red]&lt;b&gt;quay" in results._repr_html_()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compare nowhere.toml", "nowhere.toml: there is no such file"),
        ("compare --policies fcfs,psoo", "unknown policy 'psoo'. Did you mean 'pso'?"),
        ("compare --policies fcfs,fcfs", "named twice"),
        ("compare --policies absent:Policy", "cannot import 'absent'"),
        ("compare --policies json:JSONDecoder", "no method decide"),
        ("compare --policies broken:Policy", "SyntaxError"),
        ("compare --set policies.pso.objectve=plain", "policies.pso.objectve: unknown option. Did you mean"),
        ("compare --set policies.psoo.objective=plain", "policies.psoo"),
        ("compare --set days", "write KEY=VALUE"),
        ("compare --set days=-3", "days: must be greater"),
        ("compare --replications 0", "replications: must be greater"),
        ("compare --seed -1", "seed: must be greater"),
        ("compare --workers 0", "--workers 0"),
        ("compare --precision soon", "--precision soon"),
        ("compare --sheet 2", "has none"),
        ("run --policy fcfs --set arrivals.per_day=1e-9", "no ship arrives"),
        ("stress --vary arrivals.occupancy=0.5,0.6,-1 --out out", "with arrivals.occupancy=-1"),
        ("stress --vary arrivals.patern=liner", "Did you mean 'pattern'"),
        ("stress --vary berths=5,501", "less than or equal to 500"),
        ("stress --vary days=20,20", "given twice"),
        ("stress --vary days=20 --vary days=30", "given twice"),
        (f"stress --vary seed={','.join(map(str, range(2001)))}", "the limit is 2,000"),
        ("stress --service-level wait=3", "MEASURE=LIMIT"),
        ("scenarios mixed", "no built-in scenario 'mixed'"),
        ("report .", "not a results folder"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_input_gets_one_message_and_status_2(capsys, tmp_path, monkeypatch, words, message):
    (tmp_path / "broken.py").write_text("def (")
    monkeypatch.chdir(tmp_path)
    status, out, err = call(capsys, *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "out").exists()


def test_scenarios_and_version(capsys):
    lines = call(capsys, "scenarios").out.splitlines()
    assert len(lines) >= 6 and lines[0].startswith("mixed-quay ")
    assert call(capsys, "scenarios", "liner-hub").out == berthwise.scenario_text("liner-hub")
    assert call(capsys, "--version").out == f"berthwise {berthwise.__version__}\n"


def test_ctrl_c_within_a_callback_from_c_is_not_lost(tmp_path):
    (tmp_path / "struck.py").write_text(
        "import ctypes, signal, time\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "class Policy:\n"
        "    def decide(self, view):\n"
        "        ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()\n"
        "        for _ in range(1000):\n"
        "            time.sleep(0.01)\n"
        "        raise RuntimeError('still running')\n"
    )
    words = sys.executable, "-m", "berthwise", "run", "--policy", "struck:Policy", *QUICK
    status, _, error = finish(spawn(*words, cwd=tmp_path))
    assert status == 130 and "Traceback" not in error
