"""What each part of `pso` adds, at equal work."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.solver.public import kramer
from benchmarks.solver.quality import THREADS
from optimizer import bounded_swarm, classic
from optimizer.budget import Budget
from optimizer.search.flight import Parts
from scenarios.studies.statistics import estimate

_SEEDS = 3
_VARIANTS = {
    "the full method": Parts(),
    "without the swarm step": Parts(sharing=False),
    "without local search": Parts(annealing=False),
    "without dives": Parts(diving=False),
    "without dives or the swarm step": Parts(diving=False, sharing=False),
}


def ablation(folder: Path, work: int = 20_000_000) -> Iterator[str]:
    """Mean gaps on the Kramer instances, and each variant's paired difference from the full method."""
    runs = [(instance, seed) for instance in kramer(folder) for seed in range(_SEEDS)]
    full: list[float] = []
    for name, parts in _VARIANTS.items():
        gaps = [
            own.gap(
                bounded_swarm.solve(
                    own.problem, Budget(work), seed=seed, threads=THREADS, parts=parts
                ).objective
            )
            for own, seed in runs
        ]
        full = full or gaps
        loss = estimate([gap - best for gap, best in zip(gaps, full, strict=True)])
        yield f"{name}: {fmean(gaps):.3%}, worse by {loss['low']:.3%} to {loss['high']:.3%}"
    published = [own.gap(classic.solve(own.problem, seed=seed).objective) for own, seed in runs]
    yield f"pso-classic: {fmean(published):.1%}"
