"""How good and how quick `pso` is: on the public instances, and on generated ones of other shapes."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from multiprocessing import get_context
from pathlib import Path
from resource import RUSAGE_SELF, getrusage
from statistics import fmean

from benchmarks.solver import generated, highs
from benchmarks.solver.public import cordeau, kramer
from optimizer import methods
from optimizer.berths import bounded_search
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Result, Status

THREADS = 2
_SEEDS = 3


def _pso(problem: Problem, seconds: float | None, seed: int = 0) -> tuple[Result[Schedule], float]:
    methods.prepare("pso", problem)
    return methods.run("pso", problem, seconds=seconds, seed=seed, threads=THREADS)


def _reached_s(result: Result[Schedule], objective: float) -> float:
    return next(at for at, cost, _ in result.trace if cost is not None and cost <= objective)


def _own_gap(result: Result[Schedule]) -> float:
    assert result.bound
    return result.objective / result.bound - 1


def on_cordeau(folder: Path) -> Iterator[str]:
    for instance in cordeau(folder):
        runs = [_pso(instance.problem, 1, seed) for seed in range(30)]
        found = [_reached_s(run, instance.bound) for run, _ in runs if run.objective == instance.bound]
        proved = [seconds for run, seconds in runs if run.status == Status.OPTIMAL]
        peer, peer_s = highs.solve(instance.problem, 600)
        yield (
            f"{instance.name}: optimum on {len(found)} of 30 seeds, after {1000 * fmean(found):.0f} ms "
            f"(slowest {1000 * max(found):.0f}); proved on {len(proved)}, after "
            f"{1000 * fmean(proved):.0f} ms. HiGHS: {peer.status} {peer.objective} in {peer_s:.1f} s, "
            f"{peer_s / fmean(found):.0f} times the mean and {peer_s / max(found):.0f} times the slowest"
        )


def on_kramer(folder: Path) -> Iterator[str]:
    for limit in (0.1, 1, 10):
        runs = [(own, *_pso(own.problem, limit, seed)) for own in kramer(folder) for seed in range(_SEEDS)]
        gaps = [own.gap(result.objective) for own, result, _ in runs]
        bounds = [own.gap(result.bound or 0) for own, result, _ in runs]
        overshoot = max(seconds for *_, seconds in runs) - limit
        yield (
            f"Kramer, {limit} s: mean {fmean(gaps):.3%}, worst {max(gaps):.3%}; our bound at worst "
            f"{min(bounds):+.3%}; overshoot at most {1000 * overshoot:.0f} ms"
        )


def on_paper_sized() -> Iterator[str]:
    """`pso` runs with no time limit, and stops at its proof. The optima come from HiGHS alone."""
    problems = generated.paper_sized()
    results, taken = zip(*(_pso(problem, None) for problem in problems), strict=True)
    with ProcessPoolExecutor(THREADS, get_context("spawn")) as pool:
        peers, peer_s = zip(*pool.map(highs.solve, problems, repeat(600)), strict=True)
    if any(peer.status != Status.OPTIMAL for peer in peers):
        raise RuntimeError("HiGHS did not prove an optimum")
    optimal = sum(own.objective == peer.objective for own, peer in zip(results, peers, strict=True))
    proved = sum(own.status == Status.OPTIMAL for own in results)
    yield (
        f"25 to 35 ships: the optimum on {optimal} of {len(problems)}, proved on {proved}; "
        f"mean {1000 * fmean(taken):.0f} ms, slowest {1000 * max(taken):.0f} ms. HiGHS: {fmean(peer_s):.1f} s"
    )


def _large(load: float, unit: int, seconds: float) -> str:
    problem = generated.terminal(2500, 50, load, seed=1, unit=unit)
    (first, first_s), (last, last_s) = _pso(problem, 1), _pso(problem, seconds)
    return (
        f"2,500 ships, load {load}, {unit} units an hour: {first.status} in {first_s:.2f} s, "
        f"{first.objective / (last.bound or 1) - 1:.2%} above the final bound and "
        f"{_own_gap(first):.2%} above its own; {_own_gap(last):.2%} in "
        f"{last_s:.2f} s; {getrusage(RUSAGE_SELF).ru_maxrss / 1000:.0f} MB"
    )


def on_large(seconds: float) -> Iterator[str]:
    """For 1 s and for `seconds`. Each in a fresh process, whose peak memory is then its own."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        yield from pool.map(_large, (0.7, 2.0, 0.9), (1, 1, 60), repeat(seconds))


def on_other_shapes() -> Iterator[str]:
    shapes = {
        "60 ships at 5 berths": [generated.terminal(60, 5, 1.2, seed) for seed in range(5)],
        "100 ships at 8 berths": [generated.terminal(100, 8, 1.2, seed) for seed in range(5)],
        "200 ships, light traffic": [generated.terminal(200, 15, 0.6, seed) for seed in range(5)],
        "200 ships, weights": [generated.terminal(200, 15, 1.5, seed, weighted=True) for seed in range(5)],
        "200 ships, times in minutes": [generated.terminal(200, 15, 1.5, seed, unit=60) for seed in range(5)],
        "200 ships at 3 berths": [generated.terminal(200, 3, 0.9, seed) for seed in range(5)],
    }
    for name, problems in shapes.items():
        gaps = [_own_gap(_pso(problem, 1)[0]) for problem in problems]
        yield f"{name}, 1 s: mean {fmean(gaps):.2%} above our bound, worst {max(gaps):.2%}"
    for slack in (20, 5, 0):
        found = sum(_pso(generated.tight(100, 8, slack, seed), 1)[0].feasible for seed in range(10))
        yield f"100 ships, windows with a slack of up to {slack}, 1 s: feasible on {found} of 10"


def gap_split() -> Iterator[str]:
    """How much of a gap is the bound's and how much the schedule's, as far as five times the work shows."""
    for ships, berths, load, work in ((600, 20, 1.0, 60_000_000), (200, 3, 0.9, 20_000_000)):
        shares = []
        for seed in range(2):
            problem = generated.terminal(ships, berths, load, seed)
            usual, long = (
                bounded_search.solve(problem, Budget(each), seed=seed, threads=THREADS)
                for each in (work, 5 * work)
            )
            plain = bounded_search.BoundedSearch(problem, meter := Meter.of(Budget(5 * work)), seed)
            plain.tighten(1500, meter)
            assert usual.bound and long.bound
            best, bound = min(usual.objective, long.objective), max(usual.bound, long.bound)
            parts = (
                usual.bound - plain.relaxation.bound,
                usual.objective - best,
                best - bound,
                bound - usual.bound,
            )
            shares.append([part / usual.bound for part in parts])
        rules, schedule, unknown, low = map(fmean, zip(*shares, strict=True))
        yield (
            f"{ships} ships at {berths} berths: the rules on adjacent ships add {rules:.2%} to the bound. "
            f"Of the gap, {schedule:.2%} is the schedule's, {low:.2%} the bound's, and {unknown:.2%} either's"
        )
