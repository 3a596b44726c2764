import pytest

import berthwise
from berthwise.studies.execution.runs import Run
from terminal.errors import InputError
from tests.scenarios.quays import crane_quay, queue

QUICK = {"policies": "fcfs", "workers": 1}


@pytest.mark.parametrize("name", ["long-quay", "crane-quay", "barcelona-2021", "tidal-port"])
def test_the_reference_quays_run(shared, name):
    file = shared / f"scenarios/{name}.toml"
    results = berthwise.compare(file, set={"days": 30}, replications=1, **QUICK)
    assert len(results.calls) > 40 and 0.3 < results.summary["load"] < 1


def test_a_policy_for_berths_is_refused_before_any_run(monkeypatch):
    monkeypatch.delattr(Run, "perform")
    with pytest.raises(InputError, match=r"'pso-classic' .* cannot place ships along the quay 'Main'"):
        berthwise.compare(crane_quay(), policies="fcfs,pso-classic", workers=1)


def test_more_cranes_shorten_the_waits_of_the_same_ships():
    vary = {"quays.Main.cranes": [6, 10]}
    summary = berthwise.stress(crane_quay(), vary=vary, replications=5, **QUICK).summary
    few, many = (cell["statistics"]["fcfs"] for cell in summary["cells"])
    gain = summary["cells"][1]["against_first"]["fcfs"]["mean_wait_h"]
    assert few["calls"] == many["calls"] and gain["high"] < 0
    assert gain["mean"] == pytest.approx(many["mean_wait_h"]["mean"] - few["mean_wait_h"]["mean"], abs=1e-4)
    assert f"Main.cranes 10 changes the mean wait by {gain['mean']:+.2f} h" in summary["verdicts"][-1]


def test_a_quay_for_three_ships_has_the_capacity_and_warm_up_of_three_berths():
    berths = queue(3, days=40, warmup_days="auto")
    berths["ship_classes"][0]["length_m"] = 200
    quay = berths | {"berths": [], "quays": [{"name": "Q", "length_m": 630, "clearance_m": 15}]}
    theirs, ours = (
        berthwise.stress(port, capacity=True, replications=3, **QUICK).summary["cells"][0]
        for port in (berths, quay)
    )
    assert ours["capacity"]["fcfs"]["found"] == "within" and ours["warmup_days"] == theirs["warmup_days"]
    assert ours["capacity"]["fcfs"]["load"] == pytest.approx(theirs["capacity"]["fcfs"]["load"], rel=1e-3)
