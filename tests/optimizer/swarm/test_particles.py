"""The swarm's loop on a problem that is not about ships: matching a hidden row of numbers."""

import random

import numpy as np
import pytest

from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.parameters import SwarmParameters
from optimizer.swarm.particles import Point, Swarm

TARGET = np.arange(40) % 7


def point(position):
    return Point((0.0, float(abs(position - TARGET).sum())), position)


class Guessing:
    def choose(self, particle, swarm, meter):
        attractor = swarm.attractor(particle.best, meter).position if particle.best else particle.position
        return (attractor, swarm.new_seed()), 10

    def take(self, step, meter):
        position, draws = step[0].copy(), random.Random(step[1])
        position[draws.randrange(len(position))] = draws.randrange(7)
        meter.spent += 10
        return point(position)

    def merged(self, kept, offered):
        return min(kept, offered, key=lambda own: own.score)


def searched(threads=1, **parameters):
    settings = SwarmParameters(particles=6, steps_under_way=3, **parameters)
    swarm = Swarm(Guessing(), point(np.zeros_like(TARGET)), settings, seed=3, threads=threads)
    swarm.run(Meter.of(Budget(work=6000)))
    return swarm


@pytest.mark.parametrize("threads", [2, 5])
def test_a_budget_of_work_gives_one_answer_on_any_number_of_threads(threads):
    assert searched(threads).best.position.tolist() == searched().best.position.tolist()


def test_particles_that_share_get_further_than_those_that_do_not():
    assert searched().best.score[1] < 0.7 * searched(sharing=False).best.score[1]


def test_a_restart_makes_new_particles_and_keeps_the_best():
    swarm = searched(patience=8)
    assert all(particle.generation > 0 for particle in swarm.particles)
    assert swarm.best.score <= swarm.personal_bests()[0].score
