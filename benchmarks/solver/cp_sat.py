"""The peer: an interval model in OR-Tools CP-SAT, with the FCFS schedule as a complete hint.

OR-Tools bundles its own HiGHS, which clashes with highspy, so import this in a process of its own.
"""

import time
from dataclasses import replace

import numpy as np
from ortools.sat.python import cp_model

from optimizer.berths import check, greedy
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import Schedule
from optimizer.swarm.result import Progress, Result, Status


class _Tracer(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.began = time.perf_counter()
        self.trace: list[Progress] = []

    def on_solution_callback(self) -> None:
        seconds = time.perf_counter() - self.began
        self.trace.append(Progress(seconds, self.objective_value, self.best_objective_bound))


def solve(problem: Problem, *, seconds: float, seed: int, threads: int) -> Result[Schedule]:
    """The best schedule that CP-SAT finds. Building the model is not counted against its time."""
    hint = greedy.fcfs(problem)
    model, starts, uses = _model(problem, hint.schedule)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    solver.parameters.random_seed = seed
    tracer = _Tracer()
    outcome = solver.solve(model, tracer)
    if outcome not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint
    berth = np.array([next(k for k, used in row.items() if solver.value(used)) for row in uses])
    start = np.array([solver.value(variable) for variable in starts])
    schedule = Schedule(berth, start, start + problem.handling[np.arange(problem.ships), berth])
    status = Status.OPTIMAL if outcome == cp_model.OPTIMAL else Status.FEASIBLE
    result = Result(schedule, check.objective(problem, schedule), status, solver.best_objective_bound)
    return replace(result, trace=tracer.trace)


def _model(
    problem: Problem, hint: Schedule
) -> tuple[cp_model.CpModel, list[cp_model.IntVar], list[dict[int, cp_model.IntVar]]]:
    model = cp_model.CpModel()
    at_berth: list[list[cp_model.IntervalVar]] = [[] for _ in range(problem.berths)]
    starts, uses, costs = [], [], []
    for ship in range(problem.ships):
        arrival, latest = int(problem.arrival[ship]), min(int(problem.latest[ship]), problem.horizon)
        handling = {k: int(p) for k, p in enumerate(problem.handling[ship]) if p != FORBIDDEN}
        start, end = model.new_int_var(arrival, latest, ""), model.new_int_var(arrival, latest, "")
        length = model.new_int_var_from_domain(cp_model.Domain.from_values(list(handling.values())), "")
        used = {berth: model.new_bool_var("") for berth in handling}
        model.add_exactly_one(used.values())
        model.add(length == sum(handling[berth] * used[berth] for berth in used))
        model.add(end == start + length)
        for berth, here in used.items():
            at_berth[berth].append(
                model.new_optional_fixed_size_interval_var(start, handling[berth], here, "")
            )
            model.add(start >= int(problem.opens[berth])).only_enforce_if(here)
            model.add(end <= min(int(problem.closes[berth]), latest)).only_enforce_if(here)
            model.add_hint(here, berth == hint.berth[ship])
        model.add_hint(start, int(hint.start[ship]))
        model.add_hint(end, int(hint.end[ship]))
        model.add_hint(length, int(hint.end[ship] - hint.start[ship]))
        costs.append(int(problem.weight[ship]) * (end - arrival))
        starts.append(start)
        uses.append(used)
    for intervals in at_berth:
        model.add_no_overlap(intervals)
    model.minimize(sum(costs))
    return model, starts, uses
