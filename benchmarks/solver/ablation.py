"""What each part of `pso` adds, at equal work."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.solver import generated
from benchmarks.solver.public import kramer
from benchmarks.solver.quality import THREADS
from berthwise.studies.statistics.estimates import estimate
from optimizer.berths import bounded_search, classic
from optimizer.berths.problem import Problem
from optimizer.berths.search.regions import Parts
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Result

_SEEDS = 3
_VARIANTS = {
    "the full method": Parts(),
    "without the swarm step": Parts(sharing=False),
    "without local search": Parts(annealing=False),
    "without dives": Parts(diving=False),
    "without dives or the swarm step": Parts(diving=False, sharing=False),
}


def ablation(folder: Path) -> Iterator[str]:
    """The Kramer instances, and generated ones on which the first dives leave more to find."""
    public = [(own.problem, own.bound, seed) for own in kramer(folder) for seed in range(_SEEDS)]
    yield from _variants("Kramer", public, 20_000_000, _VARIANTS)
    published = [classic.solve(problem, seed=seed).objective / bound - 1 for problem, bound, seed in public]
    yield f"Kramer, pso-classic: {fmean(published):.1%}"
    for ships, berths in ((600, 20), (200, 3)):
        runs = [(generated.terminal(ships, berths, 1.0, seed), None, seed) for seed in range(6)]
        yield from _variants(f"{ships} ships at {berths} berths", runs, 60_000_000, list(_VARIANTS)[:3])


def _variants(
    title: str, runs: Sequence[tuple[Problem, float | None, int]], work: int, names: Iterable[str]
) -> Iterator[str]:
    """Mean gaps, and paired differences from the full method, whose bound serves where a run has none."""
    full: list[Result] = []
    for name in names:
        results = [
            bounded_search.solve(problem, Budget(work), seed=seed, threads=THREADS, parts=_VARIANTS[name])
            for problem, _, seed in runs
        ]
        full = full or results
        bounds = np.array([bound or best.bound for (_, bound, _), best in zip(runs, full, strict=True)])
        own, best = (np.array([result.objective for result in each]) / bounds - 1 for each in (results, full))
        loss = estimate((own - best).tolist())
        yield f"{title}, {name}: {own.mean():.3%}, worse by {loss['low']:.3%} to {loss['high']:.3%}"
