"""A whole study, from its question to the files of its results."""

import hashlib
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from berthwise.studies import improvements, trust, verdicts, who_pays
from berthwise.studies.capacity import ServiceLevel, capacities
from berthwise.studies.cautions import cautions
from berthwise.studies.cell import Cell, PolicyLike, Precision, choose_policies, replicate, with_advised_fcfs
from berthwise.studies.execution.runner import Observer, Runner
from berthwise.studies.execution.store import RunStore
from berthwise.studies.explaining import explain
from berthwise.studies.outcome import Outcome
from berthwise.studies.results import result_files, results_folder
from berthwise.studies.statistics.warmup import with_warmup
from scenarios.definition.overrides import short_key
from scenarios.files.atomic import replacing, write_text
from scenarios.traffic.case import Case
from scenarios.traffic.preparing import CaseMaker
from terminal.errors import InputError
from terminal.policies.protocol import require_placing

MOST_CELLS = 2000
MOST_RUNS = 1_000_000
_ONLY_FOR_LOGS = "policy 'logged' replays the order in which a call log's ships berthed"


@dataclass(frozen=True)
class Question:
    """What a study asks. `kind` is "compare", "run" or "stress"; only the last varies keys."""

    kind: str
    maker: CaseMaker
    policies: Sequence[PolicyLike]
    vary: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    precision: Precision | None = None
    service_level: ServiceLevel | None = None
    hindsight: bool = False


class Study:
    """Checks every case of a question when it is made, so that nothing is refused after the first run."""

    def __init__(self, question: Question) -> None:
        self._question = question
        _check_grid(question.vary)
        grid = [dict(zip(question.vary, values, strict=True)) for values in product(*question.vary.values())]
        cases = [question.maker.case(varied) for varied in grid]
        wanted = with_advised_fcfs(question.policies, cases)
        runs = sum(case.scenario.replications for case in cases) * len(wanted)
        if runs > MOST_RUNS:
            raise InputError(f"the study would take {runs:,} runs; the limit is {MOST_RUNS:,}")
        policies = [choose_policies(wanted, case.scenario.policies) for case in cases]
        for case, specs in zip(cases, policies, strict=True):
            for spec in specs if case.briefing.quays else ():
                require_placing(spec.create(), spec.label, case.briefing)
            if case.why_no_logged_order and any(spec.use == "logged" for spec in specs):
                raise InputError(f"{_ONLY_FOR_LOGS}, but {case.why_no_logged_order}.")
        if question.service_level and any(spec.use == "logged" for specs in policies for spec in specs):
            raise InputError(f"{_ONLY_FOR_LOGS}, but the search for the capacity scales the log's calls.")
        self._cells = [
            Cell(with_warmup(case), specs, varied, question.kind != "stress", question.hindsight)
            for case, specs, varied in zip(cases, policies, grid, strict=True)
        ]
        # All cases share the columns of calls.csv.
        self._splits_waits = any(cell.splits_waits for cell in self._cells)
        for cell in self._cells:
            cell.splits_waits = self._splits_waits
        self.tables = [*result_files.TABLES, *[result_files.TIDE] * self._cells[0].keeps_tide]

    @property
    def key(self) -> str:
        """Names the place where an interrupted study finds its runs again."""
        parts = [(cell.case.digest, [policy.label for policy in cell.policies]) for cell in self._cells]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]

    def conduct(
        self,
        folder: Path,
        store: RunStore,
        observer: Observer,
        workers: int | None,
        scheduler: str | None,
        command: str,
    ) -> None:
        """Do the runs, and write the results into an empty folder."""
        question, cells = self._question, self._cells
        with closing(Runner(store, observer, workers, scheduler)) as runner:
            outcomes = replicate(cells, runner, question.precision)
            remarks = [
                [*cautions(cell, outcome, question.precision), *_add_explanation(cell, outcome, runner)]
                for cell, outcome in zip(cells, outcomes, strict=True)
            ]
            body = self._stress(outcomes, runner) if question.kind == "stress" else self._single(outcomes[0])
            records = self._write_tables(folder, runner)
        scenario = cells[0].case.scenario
        summary = {
            "format": results_folder.FORMAT,
            "kind": question.kind,
            "versions": results_folder.versions(),
            "command": command,
            "seed": scenario.seed,
            "scenario": scenario.model_dump(mode="json", exclude_none=True),
            "policies": [policy.label for policy in cells[0].policies],
            "baseline": cells[0].baseline,
            "assumptions": self._by_cell([cell.case.assumptions for cell in cells]),
            "warnings": self._by_cell(remarks) + self._grid_cautions(),
            **body,
            "records": records,
        }
        write_text(folder / results_folder.SUMMARY, results_folder.to_json(to_jsonable_python(summary)))

    def _single(self, outcome: Outcome) -> dict[str, Any]:
        return {"verdicts": self._answers(outcome), **outcome}

    def _answers(self, outcome: Outcome) -> list[str]:
        cell = self._cells[0]
        return [
            *verdicts.answers(outcome, cell.baseline),
            *who_pays.answers(outcome, cell.rules, cell.baseline),
            *verdicts.against_logged(outcome, cell.rules, cell.baseline),
            *trust.how_far(outcome),
        ]

    def _stress(self, outcomes: list[Outcome], runner: Runner) -> dict[str, Any]:
        cells, level = self._cells, self._question.service_level
        names, baseline = [_name(cell) for cell in cells], cells[0].baseline
        many = len(cells) > 1
        answers = [*verdicts.grid_answers(outcomes, names, baseline)] if many else self._answers(outcomes[0])
        answers += who_pays.grid_answers(outcomes, cells[0].rules, baseline) if many else ()
        rows: list[dict[str, Any]] = [{"vary": c.varied, **o} for c, o in zip(cells, outcomes, strict=True)]
        gains = improvements.against_first(cells, runner) if many else []
        answers += improvements.answers(gains, outcomes, names)
        for row, own in zip(rows[1:], gains, strict=False):
            row["against_first"] = own
        if level:
            found = capacities(cells, level, runner, self._at_load)
            answers += verdicts.capacity_answers(found, names, baseline)
            rows = [row | {"capacity": own} for row, own in zip(rows, found, strict=True)]
        if many and (explained := [n for n, outcome in enumerate(outcomes) if "explanation" in outcome]):
            answers += [f"With {names[explained[0]]}: {own}" for own in trust.how_far(outcomes[explained[0]])]
        service_level = level._asdict() if level else None
        return {
            "verdicts": answers,
            "vary": self._question.vary,
            "service_level": service_level,
            "cells": rows,
        }

    def _at_load(self, cell: Cell, load: float) -> Case:
        """The cell's case with its traffic scaled to a load. Rounding lets equal quays share runs."""
        factor, log = load / cell.load.least, cell.case.scenario.calls
        key, rate = ("calls.scale", log.scale) if log else ("arrivals.per_day", cell.case.calls_per_day)
        others = {name: value for name, value in cell.varied.items() if name != key}
        return self._question.maker.case(others | {key: float(f"{rate * factor:.7g}")})

    def _write_tables(self, folder: Path, runner: Runner) -> dict[str, int]:
        """Join the saved rows of all runs without holding them, and count them."""
        runs = [run for cell in self._cells for run in cell.runs()]
        for name in self.tables:
            with replacing(folder / name) as file:
                file.write(result_files.header(name, list(self._question.vary), self._splits_waits))
                for run in runs:
                    if name in run.tables:
                        runner.store.copy_rows(run.key, name, file)
        counts = Counter(dict.fromkeys(self.tables, 0))
        for summary in runner.summaries(runs):
            counts.update(summary["records"])
        return dict(counts)

    def _by_cell(self, remarks: Sequence[Sequence[str]]) -> list[str]:
        """Each remark once, with the cases that it is about unless those are all."""
        cases_of: dict[str, list[str]] = {}
        for cell, own in zip(self._cells, remarks, strict=True):
            for remark in own:
                cases_of.setdefault(remark, []).append(_name(cell))
        varies_pattern = any(key.endswith((".pattern", ".distribution")) for key in self._question.vary)
        listed = []
        for remark, names in cases_of.items():
            if varies_pattern and " has no effect on the " in remark:
                continue
            some = "; ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
            listed.append(remark if len(names) >= len(self._cells) else f"With {some}: {remark}")
        return listed

    def _grid_cautions(self) -> list[str]:
        """An occupancy ties the traffic to the berths and ships, which is easily overlooked."""
        vary = self._question.vary
        rates = {round(cell.case.calls_per_day, 6) for cell in self._cells}
        if len(rates) > 1 and all(key.startswith(("berths", "quays", "ship_classes")) for key in vary):
            return [
                "The traffic changes between cases, to keep the occupancy. Set arrivals.per_day to hold it."
            ]
        return []


def _add_explanation(cell: Cell, outcome: Outcome, runner: Runner) -> list[str]:
    """Nobody asked for these runs, so one that is refused, as past a tide table's end, is only a warning."""
    try:
        if explanation := explain(cell, runner):
            outcome["explanation"] = explanation
    except InputError as error:
        return [f"The observed waiting could not be built up in steps: {error}"]
    return []


def _check_grid(vary: Mapping[str, Sequence[Any]]) -> None:
    cells = math.prod(len(values) for values in vary.values())
    if cells > MOST_CELLS:
        raise InputError(f"the grid has {cells:,} cases; the limit is {MOST_CELLS:,}")
    for key, values in vary.items():
        if not values:
            raise InputError(f"--vary {key}: give at least one value")
        if any(value in values[:number] for number, value in enumerate(values)):
            raise InputError(f"--vary {key}: a value is given twice")
    if {"arrivals.occupancy", "arrivals.per_day"} <= vary.keys():
        raise InputError(
            "--vary: arrivals.occupancy and arrivals.per_day both set the rate; vary one of them"
        )


def _name(cell: Cell) -> str:
    return ", ".join(f"{short_key(key)} {value}" for key, value in cell.varied.items())
