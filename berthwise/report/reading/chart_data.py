"""What the charts need of a study's tables, from one pass over each."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from berthwise.display.summary import Summary
from berthwise.display.wording import CAUSES
from berthwise.report.reading.curves import MeanCurve, Recoveries
from berthwise.report.reading.port import SavedPort
from berthwise.report.reading.saved_runs import SavedRun, check_names, read_runs
from berthwise.studies.results.result_files import read_pieces, read_table
from terminal.errors import InputError
from terminal.model.calls import Minutes

STATES = ("moored", "starting", "waiting", "held", "announced")
KINDS = ("outage", "closure", "slowdown", "blockage")
_CAUSE_COLUMNS = [f"wait_{cause}_h" for cause in CAUSES]
_MOST_STEPS = 400
_STEPS_H = (1, 2, 3, 6, 12, 24)


class ChartData:
    """`sample` holds each policy's run of the first replication in which a ship came.

    `waits_min`, `queues` and `cause_means`, the mean wait for each cause by policy and class, cover all
    replications. A stress study has only `recoveries`.
    """

    def __init__(self, folder: Path, summary: Summary) -> None:
        self.sample: dict[str, SavedRun] = {}
        self.waits_min: dict[str, Minutes] = {}
        self.cause_means: dict[tuple[str, str], dict[str, float]] = {}
        self.port = SavedPort(folder, summary)
        self.step_h = _step_h(24 * summary["scenario"]["days"])
        self.edges_h = np.append(
            np.arange(0, 24 * summary["scenario"]["days"] - 1e-6, self.step_h),
            24 * summary["scenario"]["days"],
        )
        self.queues = {policy: MeanCurve(len(self.edges_h) - 1) for policy in summary["policies"]}
        self.disruptions = read_table(folder, "disruptions.csv", summary)
        self.recoveries = Recoveries(summary, self.disruptions)
        self.plans = read_table(folder, "plans.csv", summary)
        self.replans = pd.concat(
            piece.loc[(piece["replication"] == 0) & (piece["planned"] > 0), ["policy", "time_h"]]
            for piece in read_pieces(folder, "epochs.csv", summary)
        )
        if summary["kind"] == "stress":
            for run in read_runs(folder, summary):
                self.recoveries.add(run)
        else:
            self._read_comparison(folder, summary)
            self._check(folder, summary)

    def _read_comparison(self, folder: Path, summary: Summary) -> None:
        waits, runs = defaultdict(list), dict.fromkeys(summary["policies"], 0)
        causes: defaultdict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        for run in read_runs(folder, summary):
            self.sample.setdefault(run.policy, run)
            self.recoveries.add(run)
            self.queues[run.policy].add(run.mean_queue(self.edges_h))
            counted = run.calls["wait_h"].to_numpy()[run.calls["warmup"].to_numpy() == 0]
            waits[run.policy].append(np.rint(60 * counted).astype(np.int32))
            runs[run.policy] += 1
            if set(_CAUSE_COLUMNS) <= set(run.calls):
                means = run.calls[run.calls["warmup"] == 0].groupby("class")[_CAUSE_COLUMNS].mean()
                for name, hours in zip(means.index, means.to_numpy(), strict=True):
                    causes[run.policy, name].append(hours)
        for key, by_run in causes.items():
            self.cause_means[key] = dict(zip(CAUSES, np.mean(by_run, axis=0).tolist(), strict=True))
        self.waits_min = {policy: np.concatenate(own) for policy, own in waits.items()}
        # A replication in which no ship came has no rows, but its empty queue counts.
        for policy, count in runs.items():
            self.queues[policy].add(np.zeros(len(self.edges_h) - 1), times=summary["replications"] - count)

    def _check(self, folder: Path, summary: Summary) -> None:
        sizes = {(len(run.calls), len(self.waits_min[policy])) for policy, run in self.sample.items()}
        if list(self.sample) != summary["policies"] or len(sizes) > 1 or not min(sizes)[1]:
            raise InputError(f"{folder / 'calls.csv'}: it does not hold the same calls for every policy")
        berths = self.port.places
        for run in self.sample.values():
            check_names(folder / "calls.csv", run.calls, "berth", berths)
            _check_placed(folder / "calls.csv", run.calls, list(self.port.quays), ["from_m", "length_m"])
        spells = self.disruptions
        check_names(folder / "disruptions.csv", spells, "berth", [*berths, ""])
        check_names(folder / "disruptions.csv", spells, "kind", [*KINDS, "episode"])
        first = self.sample[summary["baseline"]]
        self.disruptions = spells[
            (spells["replication"] == first.replication) & (spells["kind"] != "episode")
        ]
        known = {"policy": summary["policies"], "call": list(first.calls["call"]), "state": STATES}
        for column, names in (known | dict.fromkeys(("berth", "free_berth"), (*berths, ""))).items():
            check_names(folder / "plans.csv", self.plans, column, names)
        _check_placed(folder / "plans.csv", self.plans, list(self.port.quays), ["from_m"])


def _check_placed(path: Path, rows: pd.DataFrame, quays: list[str], columns: list[str]) -> None:
    for column in columns:
        if len(lacking := rows.index[rows["berth"].isin(quays) & rows[column].isna()]):
            raise InputError(f"{path}, line {lacking[0] + 2}: a ship at a quay has no {column}")


def _step_h(span_h: float) -> int:
    """A round number of hours that cuts the span into no more steps than a chart can show."""
    least = span_h / _MOST_STEPS
    return next((step for step in _STEPS_H if step >= least), 24 * int(np.ceil(least / 24)))
