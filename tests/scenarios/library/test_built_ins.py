import pytest

import berthwise
from scenarios import library
from scenarios.library.lookup import open_source


@pytest.mark.parametrize("name", library.names())
def test_a_built_in_is_valid_and_says_what_it_is(name):
    scenario = open_source(name).scenario({})
    assert scenario.name == name and scenario.description


def test_six_berths_has_the_traffic_of_the_headline_figure():
    scenario = open_source("six-berths").scenario({})
    assert (len(scenario.quay()), scenario.uncertainty.eta_error_hours) == (6, 7)
    # The speeds add up to 5.16, and mean handling is 0.6 * 10.5 + 0.3 * 21 + 0.1 * 35 = 16.1 h.
    assert scenario.generated_per_day() == pytest.approx(0.85 * 5.16 / 16.1 * 24)


def test_six_berths_is_the_reference_quay_ship_for_ship(shared):
    quays = ("six-berths", shared / "scenarios/mixed-quay.toml")
    ours, reference = (
        open_source(quay).scenario({}).model_dump(exclude={"name", "description"}) for quay in quays
    )
    assert ours == reference
    ours, reference = (
        berthwise.run(quay, policy="fcfs", replications=1, seed=7, workers=1).calls for quay in quays
    )
    assert len(ours) > 1000 and ours.equals(reference)
