"""Solving one berth allocation problem."""

import math
import os
import statistics
import sys
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

import loky

from berthwise.api.quay_summary import quay_findings
from berthwise.api.saving import save_with_report
from berthwise.api.shell_words import join_words
from berthwise.api.solve_result import QUAY_COLUMNS, SCHEDULE_COLUMNS, SolveResult
from berthwise.studies.results import results_folder
from optimizer.api import METHODS, Problem, ProblemError, QuayProblem, Result, Schedule, Status, prepare, run
from optimizer.kernels.compiling import announcing
from scenarios.files.atomic import write_text
from scenarios.instances.named_layout import Instance, read_named
from scenarios.instances.reading import read_instance
from terminal.errors import InputError, did_you_mean

__all__ = ["SolveResult", "solve"]

_SCHEDULE_FILE = "schedule.csv"
_MOST_WORKERS = 64


class _SeededResult(NamedTuple):
    seed: int
    result: Result
    seconds: float


def solve(
    problem: str | os.PathLike[str] | Mapping[str, Any],
    *,
    method: str = "pso",
    time_limit: float | None = None,
    seed: int = 0,
    runs: int = 1,
    workers: int | None = None,
    out: str | os.PathLike[str] | None = None,
) -> SolveResult:
    """Give each ship a berth and a start, at the least weighted total of waiting and handling.

    On a quay, a ship also gets its metres and cranes, and lateness and distance may count too.

    Args:
        problem: A JSON, TOML, Cordeau or Kramer file, or a mapping with the layout of the JSON file.
        method: `pso`, `pso-classic` (for plain berths only), `fcfs` or `exact`.
        time_limit: Seconds for each run, not counting compilation. Without it `pso` does a fixed amount of
            work, so that a seed gives the same schedule everywhere.
        runs: How many seeds to try, from `seed` up. The best schedule is kept.
        workers: Threads. By default one for each core.
        out: A folder for the schedule, a summary and a report, or a `.csv` file for the schedule alone.

    Raises:
        InputError: The problem or an option cannot be used. A problem without a feasible schedule is no
            error: see `SolveResult.status`.
    """
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}. {did_you_mean(str(method), METHODS)}")
    _check_options(time_limit, seed, runs, workers)
    source = "problem" if isinstance(problem, Mapping) else os.fspath(problem)
    instance = (
        read_named(source, problem, source) if isinstance(problem, Mapping) else read_instance(Path(source))
    )
    if out is not None:
        _claim(Path(out))
    threads = min(int(workers or loky.cpu_count()), _MOST_WORKERS)
    limit = None if time_limit is None else float(time_limit)
    try:
        with announcing(
            lambda how_often: print(f"Compiling the solver. {how_often}", file=sys.stderr, flush=True)
        ):
            prepare(method, instance.problem)
        done = [
            _SeededResult(own, *run(method, instance.problem, seconds=limit, seed=own, threads=threads))
            for own in range(seed, seed + runs)
        ]
    except ProblemError as error:
        raise InputError(f"{source}: {error}") from None
    words = ["berthwise", "solve", "PROBLEM.json" if isinstance(problem, Mapping) else source]
    words += ["--method", method, "--seed", str(seed)]
    words += ([] if limit is None else ["--time-limit", f"{limit:g}"]) + (
        ["--runs", str(runs)] if runs > 1 else []
    )
    result = SolveResult(
        {"format": results_folder.FORMAT, "kind": "solve", "versions": results_folder.versions()}
        | {"command": join_words(words), "instance": instance.name, "method": method}
        | {"seed": int(seed), "time_limit": limit}
        | _findings(instance, done)
    )
    if out is not None:
        _save(result, Path(out))
    return result


def _check_options(time_limit: object, seed: object, runs: object, workers: object) -> None:
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"the time limit must be a number of seconds above 0, got {time_limit!r}")
    for name, value, least in (
        ("seed", seed, 0),
        ("runs", runs, 1),
        ("workers", 1 if workers is None else workers, 1),
    ):
        if not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{name} must be a whole number from {least} up, got {value!r}")


def _findings(instance: Instance, runs: list[_SeededResult]) -> dict[str, Any]:
    best = _best_of([run.result for run in runs])
    problem, schedule = instance.problem, best.schedule if best.feasible else None
    found = (
        quay_findings(problem, schedule)
        if isinstance(problem, QuayProblem)
        else _berth_findings(problem, schedule)
    )
    return {
        "status": best.status.value,
        "objective": best.objective if best.feasible else None,
        "lower_bound": best.bound,
        "gap": _gap(best),
        "seconds": sum(run.seconds for run in runs),
        "schedule": found.pop("schedule"),
        "ships": instance.ships,
        "berths": instance.berths,
        **found,
        "time_zero": instance.time_zero and instance.time_zero.isoformat(),
        "trace": [{"seconds": at, "objective": cost, "lower_bound": bound} for at, cost, bound in best.trace],
        "runs": [
            {"seed": seed, "objective": result.objective if result.feasible else None, "seconds": seconds}
            for seed, result, seconds in runs
        ],
        "spread": _spread([run.result.objective for run in runs if run.result.feasible]),
    }


def _berth_findings(problem: Problem, schedule: Schedule | None) -> dict[str, Any]:
    rows = () if schedule is None else zip(*(column.tolist() for column in schedule), strict=True)
    return {
        "schedule": [
            {"ship": ship, "berth": berth, "start": start, "end": end}
            for ship, (berth, start, end) in enumerate(rows)
        ],
        "arrivals": problem.arrival.tolist(),
    }


def _best_of(results: list[Result]) -> Result:
    """The best schedule, with the best bound of any run."""
    best = min(
        results,
        key=lambda result: (not result.feasible, result.status != Status.INFEASIBLE, result.objective),
    )
    bound = max((result.bound for result in results if result.bound is not None), default=None)
    if best.feasible and bound is not None and bound >= best.objective:
        return replace(best, status=Status.OPTIMAL, bound=best.objective)
    return best if best.status == Status.INFEASIBLE else replace(best, bound=bound)


def _gap(result: Result) -> float | None:
    if result.status == Status.OPTIMAL:
        return 0.0
    return result.objective / result.bound - 1 if result.feasible and result.bound else None


def _spread(objectives: list[float]) -> dict[str, float] | None:
    if len(objectives) < 2:
        return None
    mean, deviation = statistics.fmean(objectives), statistics.stdev(objectives)
    return {"best": min(objectives), "mean": mean, "worst": max(objectives), "standard_deviation": deviation}


def _is_one_file(out: Path) -> bool:
    return out.suffix.lower() == ".csv" and not out.is_dir()


def _claim(out: Path) -> None:
    """Refuse, before solving, to replace anything but a schedule."""
    if not _is_one_file(out):
        results_folder.claim(out, [_SCHEDULE_FILE, results_folder.SUMMARY, results_folder.REPORT])
        return
    results_folder.claim(out.parent, [])
    if not os.path.lexists(out):
        return
    headers = [
        ",".join(SCHEDULE_COLUMNS + places + dates).encode()
        for places in ((), QUAY_COLUMNS)
        for dates in ((), ("arrival_time", "start_time", "end_time"))
    ]
    if out.is_file() and os.access(out, os.R_OK):
        with out.open("rb") as file:
            if file.readline(1000).rstrip() in headers:
                return
    raise InputError(f"{out}: this is not a schedule that Berthwise wrote, so it is not replaced")


def _save(result: SolveResult, out: Path) -> None:
    from scenarios.files.spreadsheet_text import guard

    table = guard(result.schedule, ["ship", "berth"]).to_csv(index=False, lineterminator="\n")
    if not _is_one_file(out):
        save_with_report(
            out, {_SCHEDULE_FILE: table, results_folder.SUMMARY: results_folder.to_json(result.summary)}
        )
    elif result.objective is not None:
        _claim(out)
        write_text(out, table)
