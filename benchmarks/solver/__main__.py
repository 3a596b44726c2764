"""Measure the solver. With no part named, all are run, which takes about three hours."""

import argparse
from pathlib import Path

from benchmarks.solver import quality, quays
from benchmarks.solver.ablation import ablation
from benchmarks.solver.peers import side_by_side

parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
parser.add_argument(
    "parts",
    nargs="*",
    help="peers, cordeau, kramer, small, large, shapes, split, ablation; quays, long-quay, quay-ablation",
)
parser.add_argument("--data", type=Path, default=Path("../shared/data/benchmarks"))
parser.add_argument(
    "--seconds",
    type=float,
    default=60,
    help="per instance: for HiGHS and CP-SAT, and the long run of `large`",
)
parser.add_argument("--quays", type=Path, default=Path("../shared/data/quay-instances"))
parser.add_argument("--every", type=int, default=1, help="in `quays`, take every so many of each set")
parser.add_argument("--chart", type=Path, default=Path("results/gap-against-time.png"))
arguments = parser.parse_args()
parts = {
    "peers": side_by_side(arguments.data, arguments.seconds, arguments.chart),
    "cordeau": quality.on_cordeau(arguments.data),
    "kramer": quality.on_kramer(arguments.data),
    "small": quality.on_paper_sized(),
    "large": quality.on_large(arguments.seconds),
    "shapes": quality.on_other_shapes(),
    "split": quality.gap_split(),
    "ablation": ablation(arguments.data),
    "quays": quays.on_public(arguments.quays, arguments.seconds, arguments.every),
    "long-quay": quays.on_long_quay(),
    "quay-ablation": quays.ablation(arguments.quays),
}
if unknown := set(arguments.parts) - parts.keys():
    parser.error(f"unknown part {min(unknown)!r}")
for part in arguments.parts or parts:
    for line in parts[part]:
        print(line, flush=True)
