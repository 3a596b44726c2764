import numpy as np
import pytest

from berthwise.studies.statistics.load import bottleneck
from tests.scenarios.quays import case_of, crane_quay, queue

RANDOM = {"kind": "outage", "per_year": 36.5, "hours": 24}


def load(**changes):
    """At 4.8 calls a day, each of 10 h with 2 of the 8 cranes and 200 of 1,000 m."""
    tables = crane_quay(arrivals={"per_day": 4.8})
    return bottleneck(case_of(tables, {key.replace("__", "."): value for key, value in changes.items()}))


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({}, 0.5),
        ({"quays__Main__cranes": 20}, 0.4),
        ({"quays__Main__cranes": 20, "port__changeover_hours": 1}, 0.44),
        # Nine cranes serve four such ships at once, as eight do.
        ({"quays__Main__cranes": 9}, 0.5),
        # The deep 600 m hold three of the ships, or one of 400 m.
        ({"ship_classes__ship__draft_m": 12}, 2 / 3),
        ({"ship_classes__ship__draft_m": 12, "ship_classes__ship__length_m": 400}, 2),
        ({"disruptions": [RANDOM | {"cranes": 4}]}, 0.5 / np.exp(-0.05)),
        ({"disruptions": [RANDOM | {"to_m": 490}], "quays__Main__cranes": 20}, 0.4 / np.exp(-0.05)),
        # A berth that takes as long adds a fifth place to the four that the cranes allow.
        ({"berths": [{"name": "B"}], "ship_classes__ship__handling_hours": 10}, 0.4),
    ],
)
def test_the_load_of_a_quay_is_that_of_its_scarcest_resource(changes, share):
    assert load(**changes).share == pytest.approx(share)


def test_a_quay_is_not_overloaded_while_fewer_cranes_a_ship_could_keep_up():
    found = load(quays__Main__cranes=4)
    # One crane takes 19 crane-hours for a ship, and two take 20.
    assert (found.share, found.least, found.overloaded) == (pytest.approx(1), pytest.approx(0.95), False)
    assert load(quays__Main__cranes=3).overloaded


def test_the_changeover_loads_berths_too():
    assert bottleneck(case_of(queue(port={"changeover_hours": 1}))).share == pytest.approx(0.77)
