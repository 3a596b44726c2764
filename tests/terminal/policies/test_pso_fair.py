import numpy as np
import pytest

from terminal.model.berths import Berth
from terminal.model.view import Briefing, Decision, Ship, View
from terminal.policies.rolling.beliefs.fairness import MOST_FACTOR, Fairness
from tests.terminal.policies.busy_port import OUTAGES, QUAY, Recorder, drawn, run, waits_h


def weight_after(calls, wait_min, paper_wait_min=600):
    """The weight of a class's next ship, after so many have waited so long."""
    fairness = Fairness(Briefing((Berth("A"),)))
    for number in range(calls):
        ship = Ship(number, "large", 0, (600,))
        view = View(wait_min, (ship,), (), ())
        fairness.view(view)
        fairness.observe(ship, paper_wait_min)
        fairness.decision(view, Decision([(number, 0)]))
    return fairness.view(View(0, (Ship(calls, "large", 0, (600,)),), (), ())).waiting[0].weight


def test_a_class_gains_weight_for_as_long_as_it_waits_longer_than_on_paper():
    assert 1 == weight_after(20, 300) < weight_after(10, 900) < weight_after(20, 900)
    assert weight_after(500, 900) == pytest.approx(MOST_FACTOR)


def test_a_class_of_long_stays_starts_heavier_unless_it_has_weight_of_its_own():
    def weights(weight):
        ships = Ship(0, "small", 0, (60,)), Ship(1, "large", 0, (600,), weight)
        return [own.weight for own in Fairness(Briefing((Berth("A"),))).view(View(0, ships, (), ())).waiting]

    assert weights(1)[0] == 1 < weights(1)[1] and weights(10) == pytest.approx([1, 10])


def test_large_ships_and_the_longest_wait_are_spared_what_pso_asks_of_them():
    draws = [drawn(replication=number, days=60) for number in range(3)]
    large = np.concatenate([draw.calls.ship_class == "large" for draw in draws])
    fcfs, pso, fair = (waits_h(draws, policy) for policy in ("fcfs", "pso", "pso-fair"))
    assert fair.mean() < 0.95 * fcfs.mean() and fair[~large].mean() < fcfs[~large].mean()
    assert fair[large].mean() < min(pso[large].mean(), 1.03 * fcfs[large].mean())
    assert fair.max() < pso.max()


@pytest.mark.parametrize("tables", [{}, {"port": {"approach_hours": 1, "changeover_hours": 1}}, QUAY])
def test_the_published_objective_is_in_the_ships_own_weights(tables):
    recorder = Recorder("pso-fair")
    run(drawn(days=10, disruptions=OUTAGES, **tables), recorder)
    planned = [(view, decision) for view, decision in recorder.epochs if decision.plan]
    assert planned
    for view, decision in planned:
        arrival = {ship.id: ship.arrival_min for ship in view.waiting + view.held + view.announced}
        turnaround_min = sum(slot.end_min - arrival[slot.ship] for slot in decision.plan)
        assert decision.objective_h == pytest.approx(turnaround_min / 60)
