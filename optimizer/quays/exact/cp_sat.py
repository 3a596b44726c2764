"""Running CP-SAT on the model, within a time limit and with an ear for Ctrl-C."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from ortools.sat.python import cp_model

from optimizer.quays import check
from optimizer.quays.exact.model import Model
from optimizer.quays.problem import QuayProblem
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Progress, Result, Status

_WORKERS_FOR_ALL_SEARCHES = 8


def improve(
    problem: QuayProblem, known: Result[QuaySchedule], meter: Meter, *, seed: int, threads: int
) -> Result[QuaySchedule]:
    """What CP-SAT adds to a result before the meter's deadline."""
    model = Model(problem, known)
    if any(meter.interrupted() for _ in model.build()):
        return known
    watcher, solver = _Watcher(model, known, meter), cp_model.CpSolver()
    solver.best_bound_callback = watcher.on_bound
    solver.parameters.max_time_in_seconds = max(0.0, meter.deadline - time.perf_counter())
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.num_workers = threads
    # Search by unsatisfiable cores proves these sums of costs far sooner, but few workers would leave it out.
    if threads == 1:
        solver.parameters.optimize_with_core = True
    elif threads < _WORKERS_FOR_ALL_SEARCHES:
        solver.parameters.subsolvers.extend(["core", "default_lp", "quick_restart_no_lp", "max_lp", "no_lp"])
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:  # only a waiting main thread sees Ctrl-C
        running = pool.submit(solver.solve, model.program, watcher)
        try:
            while not wait([running], 0.02).done and watcher.best.status != Status.OPTIMAL:
                if meter.interrupted():
                    break
        finally:
            while not running.done():  # a request to stop is lost if the search has not begun
                solver.stop_search()
                wait([running], 0.02)
    status = running.result()
    if status == cp_model.MODEL_INVALID or (status == cp_model.INFEASIBLE and known.feasible):
        raise RuntimeError(f"a fault in Berthwise: CP-SAT finds its model {solver.status_name(status)}")
    if status == cp_model.INFEASIBLE:
        return replace(known, status=Status.INFEASIBLE, bound=None)
    if status != cp_model.UNKNOWN:
        watcher.on_bound(solver.best_objective_bound)
    return replace(watcher.best, trace=watcher.trace)


class _Watcher(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Keeps the best schedule and bound, and their trace. CP-SAT calls it from any of its threads."""

    def __init__(self, model: Model, known: Result[QuaySchedule], meter: Meter) -> None:
        super().__init__()
        self.model, self.meter, self.best, self.trace = model, meter, known, list(known.trace)
        self._lock = threading.Lock()
        self._least_units, self._bound_units = math.inf, 0
        self._update()

    def on_solution_callback(self) -> None:
        schedule = self.model.schedule(self.value)
        objective = check.objective(self.model.problem, schedule)
        with self._lock:
            self._least_units = min(self._least_units, round(self.objective_value))
            if not self.best.feasible or objective < self.best.objective:
                self._update(schedule=schedule, objective=objective, status=Status.FEASIBLE)
            self._update()

    def on_bound(self, units: float) -> None:
        if math.isfinite(units):
            with self._lock:
                self._bound_units = max(self._bound_units, math.floor(units + 0.001))
                bound = self.model.scaling.cost(self._bound_units)
                self._update(bound=bound if self.best.bound is None else max(bound, self.best.bound))

    def _update(self, **changes: Any) -> None:
        best = replace(self.best, **changes)
        proven = self.model.scaling.lossless and self._bound_units >= self._least_units
        if best.feasible and (proven or (best.bound is not None and best.bound >= best.objective)):
            best = replace(best, status=Status.OPTIMAL, bound=best.objective)
        self.best = best
        state = (best.objective if best.feasible else None, best.bound)
        if state != (self.trace[-1][1:] if self.trace else (None, None)):
            self.trace.append(Progress(self.meter.seconds(), *state))
