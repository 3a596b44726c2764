import numpy as np

from terminal.policies.rolling import parameters
from terminal.policies.rolling.futures.selection import select_best


def selected(table, work_per_future=1):
    """The choice among candidates (rows) with these costs on futures (columns), and the futures each got."""
    used = np.zeros(len(table), int)

    def sample_costs(survivors, costs, first, stop):
        costs[survivors, first:stop] = table[survivors, first:stop]
        used[survivors] = stop
        return work_per_future * (stop - first)

    return select_best(sample_costs, *table.shape, margin=0.0), used.tolist()


def test_a_clear_loser_leaves_after_one_round_and_a_close_pair_gets_every_future():
    common = np.random.default_rng(0).normal(0, 100, 150)
    close = np.resize([1.0, -1.0], 150) + 0.01
    table = np.array([common + 5, common + close, common])
    assert selected(table) == (2, [parameters.FIRST_ROUND_FUTURES, 150, 150])


def test_a_tie_goes_to_the_first():
    assert selected(np.ones((3, 50)))[0] == 0


def test_costly_futures_end_the_selection_early():
    table = np.array([np.zeros(150), np.resize([1.0, -1.0], 150)])
    assert selected(table, 150 * parameters.WORK_PER_FUTURE)[1] == [parameters.FIRST_ROUND_FUTURES] * 2
