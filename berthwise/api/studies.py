"""Simulation studies: `compare`, `run` and `stress`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np

from berthwise.api.command_line import command_for
from berthwise.api.option_groups import spell_out_options
from berthwise.api.progress import ProgressBar
from berthwise.api.results import Results
from berthwise.studies.capacity import ServiceLevel
from berthwise.studies.cell import PolicyLike, Precision
from berthwise.studies.execution.executors import MOST_WORKERS
from berthwise.studies.execution.store import open_store
from berthwise.studies.results.results_folder import REPORT, SUMMARY, claim
from berthwise.studies.study import Question, Study
from scenarios.definition.call_log import log_options
from scenarios.library.lookup import ScenarioLike, open_source
from scenarios.traffic.preparing import CaseMaker
from terminal.errors import InputError

Folder = str | os.PathLike[str]
_STRESS_PATTERNS = ("poisson", "liner", "bunched", "seasonal", "surge")
_STRESS_REPLICATIONS = 8


class StudyOptions(TypedDict, total=False):
    """The keywords that every kind of study takes. `compare` explains them."""

    replications: int | None
    seed: int | None
    set: Mapping[str, Any] | None
    log: Mapping[str, Any] | None
    precision: float | str | None
    hindsight: bool
    workers: int | None
    scheduler: str | None
    out: Folder | None
    progress: bool


@spell_out_options
def compare(
    scenario: ScenarioLike = None,
    *,
    policies: str | Sequence[PolicyLike] = ("fcfs", "pso"),
    **options: Unpack[StudyOptions],
) -> Results:
    """Simulate the same ships under each policy, and compare each with FCFS (or else with the first).

    Args:
        scenario: A built-in's name, a TOML file, a call log, or a scenario's tables as a dict.
        policies: Built-in names, labels from the scenario's `[policies]`, `module:Class`, or classes.
            With arrival advice, `fcfs-advised` joins the default two.
        replications, seed: Override the scenario's.
        set: Changes by dotted key, such as `{"arrivals.occupancy": 0.9}`.
        log: How to read a call log: the reading options of `import_log`, as a dict.
        precision: Add replications until the paired interval of the mean wait is at most this far to
            either side: hours, or a share of the baseline's wait such as `"5%"`.
        hindsight: Also find the best schedule with perfect knowledge, and a bound below it.
        workers, scheduler: The number of local processes (default: all cores), or a Dask scheduler.
        out: A folder for the results and the report.
        progress: Show progress on standard error.

    Raises:
        InputError: Something given cannot be used, or a policy broke the rules.
    """
    question = _question("compare", scenario, policies, options)
    return _answer(question, scenario, options)


@spell_out_options
def run(
    scenario: ScenarioLike = None,
    *,
    policy: PolicyLike = "pso",
    **options: Unpack[StudyOptions],
) -> Results:
    """Simulate one policy. The other arguments are those of `compare`."""
    question = _question("run", scenario, [policy], options)
    return _answer(question, scenario, options)


@spell_out_options
def stress(
    scenario: ScenarioLike = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    capacity: bool = False,
    service_level: str | None = None,
    policies: str | Sequence[PolicyLike] = ("fcfs", "pso"),
    **options: Unpack[StudyOptions],
) -> Results:
    """Compare the policies over a grid of changes to a scenario. The other arguments are those of `compare`.

    Args:
        vary: The values to try for each dotted key; several keys make a grid.
        capacity: Also find the most traffic at which each policy meets the service level.
        service_level: `wait_ratio=0.3` (mean wait over mean handling; the default), `mean_wait_h=X` or
            `p95_wait_h=X`. Giving one implies `capacity`.

    With none of these three, it finds the capacity under five arrival patterns, or that of a log's traffic.
    """
    question = _question("stress", scenario, policies, options)
    grid = {key: _listed(key, values) for key, values in (vary or {}).items()}
    maker = question.maker
    if not (grid or capacity or service_level):
        capacity = True
        if maker.case().log is None and "arrivals.pattern" not in maker.changes:
            grid = {"arrivals.pattern": list(_STRESS_PATTERNS)}
            maker.changes.setdefault("replications", _STRESS_REPLICATIONS)
    level = ServiceLevel.parse(service_level) if service_level else ServiceLevel() if capacity else None
    question = replace(question, vary=grid, service_level=level)
    return _answer(question, scenario, options)


def _question(
    kind: str, scenario: ScenarioLike, policies: str | Sequence[PolicyLike], options: StudyOptions
) -> Question:
    source = open_source(scenario)
    reading = log_options(**(options["log"] or {})).model_dump(mode="json", exclude_unset=True)
    if reading and "calls" not in source.tables:
        option = next(iter(reading)).replace("_", "-")
        raise InputError(f"--{option} says how to read a call log, but {source.label} has none")
    changes = {f"calls.{key}": value for key, value in reading.items()} | dict(options["set"] or {})
    changes |= {
        key: value
        for key, value in (("replications", options["replications"]), ("seed", options["seed"]))
        if value is not None
    }
    named = [name.strip() for name in policies.split(",")] if isinstance(policies, str) else list(policies)
    maker = CaseMaker(source, {key: _plain(value) for key, value in changes.items()})
    precision = None if options["precision"] is None else Precision.parse(options["precision"])
    return Question(kind, maker, named, precision=precision, hindsight=options["hindsight"])


def _answer(question: Question, scenario: ScenarioLike, options: StudyOptions) -> Results:
    workers, scheduler, out = options["workers"], options["scheduler"], options["out"]
    if workers is not None and scheduler is not None:
        raise InputError("give either --workers or --scheduler")
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"--workers {workers}: give a number from 1 to {MOST_WORKERS}")
    folder = None if out is None else Path(out)
    study, results = Study(question), Results()
    if folder:
        claim(folder, [SUMMARY, *study.tables, REPORT])
    with open_store(folder, study.key) as store, ProgressBar(options["progress"]) as bar:
        study.conduct(results._folder, store, bar, workers, scheduler, command_for(question, scenario))
        if folder:
            try:
                results.save(folder)
            except InputError as error:
                raise InputError(
                    f"{error}\nThe finished runs are saved: the same command goes on from them."
                ) from None
    return results


def _plain(value: Any) -> Any:
    """Python's own value for one of NumPy's, or for a path."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _listed(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"vary: give a list of values for {key}, not {values!r}")
    return [_plain(value) for value in values]
