import pytest

import berthwise
from berthwise.studies.cell import with_advised_fcfs
from scenarios.library.lookup import open_source
from scenarios.traffic.preparing import CaseMaker

ADVICE = {"days": 30, "warmup_days": 5, "planning.advise_arrivals": True}
RATES = {"terms.sea_fuel_t_per_hour": 3, "terms.anchor_fuel_t_per_hour": 0.2}
OPTIONS = {"policies": "fcfs,fcfs-advised", "replications": 2, "workers": 1}


@pytest.mark.parametrize("scenario", ["mixed-quay", "container-quay"])
def test_advice_moves_waiting_from_the_anchorage_to_the_sea(scenario):
    results = berthwise.compare(scenario, set=ADVICE | RATES, **OPTIONS)
    plain, advised = (results.calls.query("policy == @name") for name in ("fcfs", "fcfs-advised"))
    assert plain["arrival_h"].tolist() == advised["arrival_h"].tolist()
    assert plain["anchor_h"].tolist() == plain["wait_h"].tolist()
    assert advised["anchor_h"].between(0, advised["wait_h"]).all()
    before, after = (
        {key: value["mean"] for key, value in own.items()} for own in results.summary["statistics"].values()
    )
    assert after["mean_anchor_h"] < 0.95 * before["mean_anchor_h"]
    assert after["anchor_fuel_t_per_year"] == pytest.approx(
        0.2 * after["mean_anchor_h"] * after["calls"] * 365 / 25, rel=0.1
    )
    assert after["sea_fuel_saved_t_per_year"] > before["sea_fuel_saved_t_per_year"] == 0
    assert after["sea_co2_saved_t_per_year"] == pytest.approx(3.206 * after["sea_fuel_saved_t_per_year"])
    assert "upper estimates" in " ".join(str(results).split())


@pytest.mark.parametrize("scenario", ["mixed-quay", "container-quay"])
def test_pso_slows_few_ships_at_a_quiet_port_though_their_etas_move(scenario):
    quiet = ADVICE | {"arrivals.occupancy": 0.3}
    calls = berthwise.run(scenario, set=quiet, replications=1, workers=1).calls
    assert (calls["anchor_h"] < calls["wait_h"]).mean() < 0.2


def test_the_verdict_gives_the_time_at_anchor_of_the_policies_that_advise():
    results = berthwise.compare(set=ADVICE, policies="fcfs,spt,fcfs-advised", replications=6, workers=1)
    at_anchor_h = results.summary["statistics"]["fcfs-advised"]["mean_anchor_h"]["mean"]
    text = " ".join(str(results).split())
    assert text.count("With its advice") == 1 and f"at anchor for {at_anchor_h:.2f} h" in text


def test_a_stress_test_shows_the_cases_that_have_advice():
    vary = {"planning.advise_arrivals": [False, True]}
    results = berthwise.stress(set={"days": 30}, vary=vary, **OPTIONS)
    assert "Mean time at anchor" in " ".join(str(results).split())
    assert any("terms.sea_fuel_t_per_hour" in warning for warning in results.summary["warnings"])


def test_fcfs_with_advice_joins_the_default_policies_only():
    plain, advised = (CaseMaker(open_source("mixed-quay"), own).case() for own in ({}, ADVICE))
    assert with_advised_fcfs(["fcfs", "pso"], [plain, advised]) == ("fcfs", "fcfs-advised", "pso")
    assert with_advised_fcfs(["fcfs", "pso"], [plain]) == ["fcfs", "pso"]
    assert with_advised_fcfs(["pso"], [advised]) == ["pso"]
