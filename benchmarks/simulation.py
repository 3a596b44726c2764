"""What the quay model costs: against a bare SimPy queue, on long runs, and in overload.

python -m benchmarks.simulation
"""

import time
from collections.abc import Callable, Generator
from tempfile import TemporaryDirectory

import numpy as np
import simpy

import berthwise
from benchmarks.processes import timed
from benchmarks.queue_theory import queue_scenario
from scenarios.library.lookup import open_source
from scenarios.traffic.preparing import CaseMaker
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.simulation.port import simulate


def bare_queue(arrival: list[int], handling: list[int], berths: int) -> list[float]:
    """The waits in the textbook SimPy model: a Resource, and a process per ship."""
    env = simpy.Environment()
    quay, waits = simpy.Resource(env, berths), []

    def ship(minutes: int) -> Generator[simpy.Event, None, None]:
        came = env.now
        with quay.request() as turn:
            yield turn
            waits.append(env.now - came)
            yield env.timeout(minutes)

    def source() -> Generator[simpy.Event, None, None]:
        for minute, minutes in zip(arrival, handling, strict=True):
            yield env.timeout(minute - env.now)
            env.process(ship(minutes))

    env.process(source())
    env.run()
    return waits


def against_bare_simpy() -> None:
    case = CaseMaker(open_source(queue_scenario("exponential", "exponential", 3, 0.7, calls=20_000))).case()
    calls, _, briefing, *_ = case.draw(0)
    arrival, handling = (
        calls.arrival_min.tolist(),
        np.maximum(1, np.rint(calls.work_min)).astype(int).tolist(),
    )

    def ours() -> list[float]:
        records = simulate(calls, briefing, FirstComeFirstServed())
        records.epoch_frame()
        return (60 * records.call_frame(case.span.start)["wait_h"]).round().tolist()

    def seconds(model: Callable[[], list[float]]) -> float:
        began = time.perf_counter()
        model()
        return time.perf_counter() - began

    if ours() != bare_queue(arrival, handling, 3):
        raise RuntimeError("the two models must give every ship the same wait")
    ratios = [seconds(ours) / seconds(lambda: bare_queue(arrival, handling, 3)) for _ in range(7)]
    print(f"FCFS, audit and DataFrames: {np.median(ratios):.1f} times a bare SimPy queue (median of 7 pairs)")


def long_runs() -> None:
    per_day = CaseMaker(open_source(None)).case().calls_per_day
    for policy, sizes in (("fcfs", (10_000, 100_000, 1_000_000)), ("pso", (10_000, 100_000))):
        for calls in sizes:
            with TemporaryDirectory() as out:
                days = f"days={calls / per_day}"
                cost = timed("run", "--policy", policy, "--replications", 1, "--set", days, "--out", out)
            print(f"run --out, {policy}, {calls:,} calls: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")


def overload() -> None:
    changes = {"arrivals.occupancy": 1.2, "days": 730}
    epochs = berthwise.run(set=changes, replications=1).epochs.query("planned > 0")
    for fewest, most in ((0, 30), (30, 100), (100, 300), (300, 10_000)):
        milliseconds = 1000 * epochs.query(f"{fewest} <= waiting < {most}")["seconds"]
        print(f"occupancy 1.2, from {fewest} ships waiting: median {milliseconds.median():.1f} ms per plan")
    print(f"longest queue: {epochs['waiting'].max()}")


if __name__ == "__main__":
    against_bare_simpy()
    long_runs()
    overload()
