"""`pso`, `pso-classic`, FCFS, HiGHS and CP-SAT on the Kramer instances, with a chart of gap against time."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean

import numpy as np
import plotly.graph_objects as go

from benchmarks.browser import chromium
from benchmarks.solver import highs
from benchmarks.solver.public import Public, kramer
from benchmarks.solver.quality import THREADS
from optimizer import methods
from optimizer.berths import check
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule
from optimizer.swarm.result import Result

Curve = dict[float, float]
"""The gap at each of some times."""

_PSO_LIMITS_S = (0.01, 0.03, 0.1, 0.3, 1, 3, 10)
_LINES = {
    "FCFS": ("#555555", "dot"),
    "HiGHS": ("#CC79A7", "dash"),
    "CP-SAT": ("#009E73", "solid"),
    "pso-classic": ("#E69F00", "solid"),
    "pso": ("#0072B2", "solid"),
}


def _cp_sat(problem: Problem, seconds: float) -> Result[Schedule]:
    from benchmarks.solver import cp_sat

    return cp_sat.solve(problem, seconds=seconds, seed=0, threads=THREADS)


def _curves(instance: Public, seconds: float) -> dict[str, Curve]:
    """`pso` paces itself by its limit, so it runs once per time. The others run once, and are traced."""
    problem = instance.problem

    def ours(method: str, limit: float | None = None) -> Result[Schedule]:
        methods.prepare(method, problem)
        return methods.run(method, problem, seconds=limit, seed=0, threads=THREADS)[0]

    fcfs = ours("fcfs").objective

    def traced(result: Result[Schedule]) -> Curve:
        if broken := check.violations(problem, result.schedule):
            raise RuntimeError(broken[0])
        return {
            time: instance.gap(min([fcfs, *(cost for at, cost, _ in result.trace if cost and at <= time)]))
            for time in np.geomspace(_PSO_LIMITS_S[0], seconds, 40)[:-1].tolist()
        } | {seconds: instance.gap(result.objective)}

    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        peer = pool.submit(_cp_sat, problem, seconds).result()
    return {
        "FCFS": dict.fromkeys((_PSO_LIMITS_S[0], seconds), instance.gap(fcfs)),
        "HiGHS": traced(highs.solve(problem, seconds)[0]),
        "CP-SAT": traced(peer),
        "pso-classic": traced(ours("pso-classic")),
        "pso": {limit: instance.gap(ours("pso", limit).objective) for limit in _PSO_LIMITS_S},
    }


def side_by_side(folder: Path, seconds: float, chart: Path) -> Iterator[str]:
    found = []
    for instance in kramer(folder):
        found.append(curves := _curves(instance, seconds))
        ends = [f"{name} {curve[max(curve)]:.2%}" for name, curve in curves.items()]
        yield f"{instance.name}: {', '.join(ends)}; pso in 0.1 s {curves['pso'][0.1]:.2%}"
    means = {
        name: {time: fmean(curves[name][time] for curves in found) for time in found[0][name]}
        for name in _LINES
    }
    yield "mean: " + ", ".join(f"{name} {curve[max(curve)]:.2%}" for name, curve in means.items())
    chart.parent.mkdir(parents=True, exist_ok=True)
    page_file = chart.with_suffix(".html")
    _figure(means).write_html(page_file, config={"displayModeBar": False})
    with chromium() as browser:
        page = browser.new_page()
        page.goto(page_file.resolve().as_uri())
        page.locator(".svg-container").screenshot(path=chart)
    yield f"chart: {chart}"


def _figure(means: dict[str, Curve]) -> go.Figure:
    traces = [
        go.Scatter(
            x=list(curve),
            y=[100 * gap for gap in curve.values()],
            name=name,
            mode="lines+markers" if name == "pso" else "lines",
            line={"color": _LINES[name][0], "dash": _LINES[name][1]},
        )
        for name, curve in means.items()
    ]
    ticks = {"type": "log", "tickvals": [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 60], "showgrid": True}
    return go.Figure(traces).update_layout(
        template="simple_white",
        width=800,
        height=400,
        margin={"t": 20, "b": 50},
        xaxis=ticks | {"title": "Time on two cores, s"},
        yaxis=ticks | {"title": "Mean gap above the reference bound, %"},
    )
