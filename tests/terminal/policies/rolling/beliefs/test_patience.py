import pytest

from terminal.model.view import Ship
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.patience import Patience

SHIP = Ship(0, "", 0, (60,))


def test_it_follows_the_longest_wait_and_then_forgets_it():
    patience = Patience(ships_alongside=2)
    assert patience.minutes(stay_min=10) == 10 * parameters.LEAST_PATIENCE_STAYS
    patience.observe(SHIP, 1000)
    assert patience.minutes(stay_min=10) == 1000 * parameters.PATIENCE_FCFS_WAITS
    for _ in range(2 * parameters.WAIT_HALF_LIFE_SHIPS):
        patience.observe(SHIP, 0)
    assert patience.minutes(stay_min=10) == pytest.approx(500 * parameters.PATIENCE_FCFS_WAITS)
