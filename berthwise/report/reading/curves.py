"""Curves of the queue, averaged over replications without keeping them."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from berthwise.display.summary import Summary
from berthwise.report.reading.saved_runs import SavedRun
from berthwise.studies.statistics.estimates import Estimate, around, t_quantile
from terminal.model.calls import Numbers

_RECOVERY_POINTS = 120


class MeanCurve:
    """The mean of curves over the same times, in which NaN marks a time that a curve does not reach."""

    def __init__(self, points: int) -> None:
        self._count, self._sum, self._squares = np.zeros((3, points))

    def add(self, curve: Numbers, times: int = 1) -> None:
        reached = ~np.isnan(curve)
        values = np.where(reached, curve, 0)
        self._count += times * reached
        self._sum += times * values
        self._squares += times * values**2

    def estimates(self) -> list[Estimate | None]:
        return [_estimate(*sums) for sums in zip(self._count, self._sum, self._squares, strict=True)]


def _estimate(count: float, total: float, squares: float) -> Estimate | None:
    if count < 2:
        return around(total, None) if count else None
    variance = max(0, squares - total**2 / count) / (count - 1)
    return around(total / count, t_quantile(int(count)) * (variance / count) ** 0.5)


class Recovery:
    """One case's queue around the ends of its episodes: its disruptions and surges."""

    def __init__(self, case: Summary, episodes: pd.DataFrame) -> None:
        self.lasts_h = float((episodes["end_h"] - episodes["start_h"]).mean())
        self._ends = {number: own["end_h"].to_numpy() for number, own in episodes.groupby("replication")}
        slowest = max(own["recovery_h"]["mean"] for own in case["statistics"].values())
        after_h = max(72, 2.5 * slowest, self.lasts_h)
        self.hours = np.linspace(-self.lasts_h - max(24, after_h / 6), after_h, _RECOVERY_POINTS)
        self.curves: dict[str, MeanCurve] = defaultdict(lambda: MeanCurve(_RECOVERY_POINTS))

    def add(self, run: SavedRun) -> None:
        if run.replication not in self._ends:
            return
        times = self._ends[run.replication][:, None] + self.hours
        # Once ships stop arriving any queue clears, which would pass for a recovery.
        open_ = (times >= 0) & (times <= run.calls["arrival_h"].max())
        counts = open_.sum(axis=0)
        total = (run.queue_at(times) * open_).sum(axis=0)
        self.curves[run.policy].add(total / np.where(counts, counts, np.nan))


class Recoveries:
    """The recovery of each case that has one, by the case's number."""

    def __init__(self, summary: Summary, disruptions: pd.DataFrame) -> None:
        self._cases, self._baseline = summary.get("cells", [summary]), summary["baseline"]
        episodes, keys = disruptions[disruptions["kind"] == "episode"], list(summary.get("vary", {}))
        self._episodes: dict[Any, pd.DataFrame] = (
            dict(iter(episodes.groupby(keys))) if keys else {(): episodes}
        )
        self.of_case: dict[int, Recovery] = {}

    def add(self, run: SavedRun) -> None:
        case, episodes = self._cases[run.case], self._episodes.pop(run.varied, None)
        if episodes is not None and "recovery_h" in case["statistics"][self._baseline]:
            counted = episodes[episodes["end_h"] > 24 * case["warmup_days"]]
            if len(counted):
                self.of_case[run.case] = Recovery(case, counted)
        if run.case in self.of_case:
            self.of_case[run.case].add(run)
