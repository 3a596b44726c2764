"""The public instances, with their reference bounds."""

import csv
from pathlib import Path
from typing import NamedTuple, cast

from optimizer.berths.problem import Problem
from scenarios.instances.reading import read_instance


class Public(NamedTuple):
    name: str
    problem: Problem
    bound: int

    def gap(self, objective: float) -> float:
        """How far a value lies above the reference bound, as a share of it."""
        return objective / self.bound - 1


def _listed(folder: Path, prefix: str) -> list[Public]:
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["instance"].startswith(prefix)]
    paths = [next(folder.glob(f"{row['instance']}*")) for row in rows]
    return [
        Public(path.stem, cast(Problem, read_instance(path).problem), int(row["lower_bound"]))
        for path, row in zip(paths, rows, strict=True)
    ]


def cordeau(folder: Path) -> list[Public]:
    """Their bounds are proven optima."""
    return _listed(folder, "i")


def kramer(folder: Path) -> list[Public]:
    return _listed(folder, "f")
