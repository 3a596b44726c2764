import csv

from optimizer.berths import check, greedy
from optimizer.berths.options import tabulate
from optimizer.berths.problem import Problem
from scenarios.instances.reading import read_instance
from tests.optimizer.berths.reference import random_problem


def test_fcfs_matches_the_reference_on_every_public_instance(shared):
    folder = shared / "data" / "benchmarks"
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))
    assert len(rows) == 13
    for row in rows:
        problem = read_instance(folder / f"{row['instance']}.txt").problem
        result = greedy.fcfs(problem)
        assert (problem.ships, problem.berths) == (int(row["ships"]), int(row["berths"]))
        assert (result.objective, check.violations(problem, result.schedule)) == (int(row["fcfs"]), [])


def test_the_two_rules_differ_once_ships_queue():
    problem = Problem([0, 1, 2], [[5], [9], [1]])
    assert greedy.fcfs(problem).schedule.start.tolist() == [0, 5, 14]
    assert greedy.earliest_finish(problem).schedule.start.tolist() == [0, 6, 5]


def test_fcfs_passes_over_a_berth_that_closes_too_soon():
    assert greedy.fcfs(Problem([0], [[5, 8]], closes=[4, 10])).schedule.berth.tolist() == [1]


def test_feasible_means_that_the_checker_agrees():
    for seed in range(200):
        problem = random_problem(seed)
        for result in (greedy.fcfs(problem), greedy.earliest_finish(problem)):
            assert result.feasible == (not check.violations(problem, result.schedule))


def test_thrift_keeps_ships_at_their_quick_berth_where_the_short_go_first():
    problem = Problem([0, 1, 2], [[5, 9], [4, 7], [1, 9]])
    hasty, thrifty = (greedy.by_backlog(tabulate(problem), problem.arrival, thrift) for thrift in (1.0, 3.0))
    # The second ship waits 4 at the first berth, or takes 3 more at the other.
    assert hasty["berth"].tolist() == [0, 1, 0]
    assert thrifty.tolist() == [(0, 0, 5), (0, 6, 10), (0, 5, 6)]
