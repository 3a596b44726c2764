"""The swarm on continuous quays: the public instances, CP-SAT beside it, 1,000 ships, and the ablation."""

import csv
import json
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.processes import timed
from benchmarks.solver.quality import THREADS
from berthwise.studies.statistics.estimates import estimate
from optimizer import methods
from optimizer.quays import bounded_search, greedy
from optimizer.quays.exact.solving import solve_without_swarm
from optimizer.quays.moves import ruin_and_recreate
from optimizer.quays.problem import QuayProblem
from optimizer.quays.search.steps import Parts
from optimizer.quays.solving import Search
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Result
from scenarios.instances.reading import read_instance

_ABLATION_WORK = 10_000_000
_VARIANTS = {
    "the full method": Parts(),
    "without the swarm step: each particle follows only its own best": Parts(sharing=False),
    "with a step all the way to the best, not part of the way": Parts(pulling=False),
    "without priority lists": Parts(reordering=False),
    "without ruin and recreate": Parts(recreating=False),
}


class _Public(NamedTuple):
    name: str
    problem: QuayProblem
    best: float
    proven: bool

    @property
    def group(self) -> str:
        family = self.name.partition("-")[0]
        return family if family == "barcelona" else f"{family}, {'proven' if self.proven else 'open'}"

    @property
    def seconds(self) -> float:
        return 2.0 if self.group.endswith("proven") else 10.0

    def gap(self, result: Result) -> float:
        return result.objective / self.best - 1 if result.feasible else np.inf


def _read(path: Path) -> QuayProblem:
    problem = read_instance(path).problem
    assert isinstance(problem, QuayProblem)
    return problem


def _public(folder: Path) -> list[_Public]:
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        rows = [
            (row["instance"], float(row["best"]), row["proven_optimal"] == "yes")
            for row in csv.DictReader(file)
        ]
    return [_Public(name, _read(folder / f"{name}.json"), best, proven) for name, best, proven in rows]


def on_public(folder: Path, peer_seconds: float, every: int) -> Iterator[str]:
    """Every so many instances of each set against their best known costs, and CP-SAT unless it gets 0 s."""
    public = _public(folder)
    bounded_search.prepare()
    for group in dict.fromkeys(own.group for own in public):
        members = [own for own in public if own.group == group][::-every]
        results = [
            methods.run("pso", own.problem, seconds=own.seconds, seed=0, threads=THREADS)[0]
            for own in members
        ]
        gaps = [own.gap(result) for own, result in zip(members, results, strict=True)]
        bound = fmean((result.bound or 0) / result.objective for result in results)
        worse = [f"{own.name} {gap:+.2%}" for own, gap in zip(members, gaps, strict=True) if gap > 1e-9]
        yield (
            f"{group}, {members[0].seconds:g} s: mean {fmean(gaps):+.3%}, bound {bound:.1%} of the cost; "
            f"worse on {len(worse)} of {len(members)}: {', '.join(worse) or 'none'}"
        )
        for own, gap in zip(members, gaps, strict=True) if peer_seconds else ():
            peer = solve_without_swarm(own.problem, seconds=peer_seconds, seed=0, threads=THREADS)
            yield f"  {own.name}: pso {gap:+.2%}, CP-SAT {own.gap(peer):+.2%} ({peer.status})"


def _long_quay(ships: int) -> dict[str, Any]:
    """Container ships at 3 km of quay with 25 cranes, busy about 80% of the time, in minutes."""
    random = np.random.default_rng(0)
    length = random.uniform(130, 400, ships).round(1)
    work = (random.lognormal(0, 0.3, ships) * length**2 / 28).round()
    arrival = random.uniform(0, 1.15 * work.sum() / 25 / 0.8, ships).astype(int)
    cranes = [range(1 + int(metres > 220), 2 + int(metres / 80)) for metres in length]
    rows = [
        {"name": str(ship), "arrival": int(arrival[ship]), "length_m": length[ship]}
        | {"handling_by_cranes": {str(count): int(work[ship] / count**0.9) for count in cranes[ship]}}
        for ship in range(ships)
    ]
    return {"quays": [{"name": "Main", "length_m": 3000, "clearance_m": 20, "cranes": 25}], "ships": rows}


def on_long_quay() -> Iterator[str]:
    """1,000 ships through the command, and the time for a move against that with 100 ships."""
    bounded_search.prepare()
    with TemporaryDirectory() as folder:
        seconds = {}
        for ships in (100, 1000):
            path = Path(folder, f"{ships}.json")
            path.write_text(json.dumps(_long_quay(ships)), encoding="utf-8")
            problem, meter = _read(path), Meter.of(Budget(30_000_000))
            search = Search(problem, meter, 0, greedy.fcfs(problem).schedule, 1, Parts(reordering=False))
            with patch.object(ruin_and_recreate, "anneal", wraps=ruin_and_recreate.anneal) as calls:
                began = time.process_time()
                search.swarm.run(meter)
                seconds[ships] = (time.process_time() - began) / sum(
                    call.args[3] for call in calls.mock_calls
                )
        yield f"a move: {1e6 * seconds[100]:.1f} us with 100 ships, {1e6 * seconds[1000]:.1f} us with 1,000"
        for limit in (1, 10):
            cost = timed("solve", path, "--time-limit", limit, "--json")
            found = json.loads(cost.output)
            saving = 1 - found["objective"] / greedy.fcfs(problem).objective
            yield (
                f"1,000 ships: {found['status']} after {found['seconds']:.2f} s, {saving:.1%} under FCFS, "
                f"gap {found['gap']:.1%}, {cost.megabytes:.0f} MB"
            )


def ablation(folder: Path) -> Iterator[str]:
    """At equal work, with two seeds on every second instance that is still open."""
    public = [own for own in _public(folder) if not own.proven][::2]
    full = None
    for name, parts in _VARIANTS.items():
        budget = Budget(_ABLATION_WORK)
        gaps = np.array(
            [
                own.gap(bounded_search.solve(own.problem, budget, seed=seed, threads=THREADS, parts=parts))
                for own in public
                for seed in range(2)
            ]
        )
        full = gaps if full is None else full
        loss = estimate((gaps - full).tolist())
        yield f"{name}: {gaps.mean():+.2%}, worse by {loss['low']:.2%} to {loss['high']:.2%}"
