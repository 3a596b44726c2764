"""The most traffic at which each policy still meets a service level."""

import math
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from typing_extensions import TypedDict

from berthwise.studies.cell import Cell
from berthwise.studies.execution.runner import Runner
from berthwise.studies.execution.runs import Run
from berthwise.studies.statistics.crossing import Crossing, crossing, distance
from berthwise.studies.statistics.estimates import Estimate, around, excludes_zero
from scenarios.definition.call_log import MOST_SCALE
from scenarios.traffic.case import Case
from terminal.errors import InputError, did_you_mean
from terminal.model.calls import Numbers
from terminal.policies.registry import PolicySpec

LOAD_STEPS = 20
"""Traffic is tried at loads of 1/20, 2/20, ... 1 of what the busiest group of places can take."""
MEASURES = {
    "wait_ratio": "mean wait over mean handling",
    "mean_wait_h": "mean wait in hours",
    "p95_wait_h": "95th percentile of the wait in hours",
}
_Trials = Generator[int, Numbers, None]


class ServiceLevel(NamedTuple):
    measure: str = "wait_ratio"
    limit: float = 0.3

    @classmethod
    def parse(cls, text: str) -> "ServiceLevel":
        measure, _, number = (part.strip() for part in text.partition("="))
        if measure not in MEASURES:
            raise InputError(
                f"--service-level {text}: write MEASURE=LIMIT. {did_you_mean(measure, MEASURES)}"
            )
        try:
            limit = float(number)
        except ValueError:
            limit = math.nan
        if not 0 < limit < math.inf:
            raise InputError(f"--service-level {text}: the limit must be a number above 0")
        return cls(measure, limit)

    def __str__(self) -> str:
        return f"{self.measure}={self.limit:.12g}"

    def of(self, figures: Mapping[str, float]) -> float:
        if not figures["calls"]:
            return 0.0
        if self.measure == "wait_ratio":
            return figures["mean_wait_h"] / figures["mean_handling_h"]
        return figures[self.measure]


class Capacity(TypedDict):
    """`found` is "above" if the level still held at the most traffic tried, which is then the figure given,
    and "below" if it failed at the least."""

    found: Literal["within", "above", "below"]
    calls_per_year: Estimate | None
    load: float | None
    extra_calls_per_year: Estimate | None
    significant: bool


class _Bisection:
    """The search for one policy's capacity, with its service per replication at each load step tried."""

    def __init__(
        self, cell: Cell, policy: PolicySpec, level: ServiceLevel, at_load: Callable[[Cell, float], Case]
    ) -> None:
        self.cell, self.policy, self.level, self._at_load = cell, policy, level, at_load
        calls = cell.case.scenario.calls
        # A log is scaled only so far, which on an almost idle quay ends the search early.
        self.top = (
            min(LOAD_STEPS, int(LOAD_STEPS * cell.load.least * MOST_SCALE / calls.scale))
            if calls
            else LOAD_STEPS
        )
        self.service: dict[int, Numbers] = {}
        self.bracket = 0, self.top + 1

    def runs(self, step: int) -> list[Run]:
        case = replace(self._at_load(self.cell, step / LOAD_STEPS), warmup_days=self.cell.case.warmup_days)
        return [Run(case, self.policy, replication) for replication in range(self.cell.replications)]

    def search(self, guess: int | None) -> _Trials:
        """Close in on two neighbouring steps, of which the lower holds and the upper fails."""
        holds, fails = self.bracket
        step = min(max(guess or (holds + fails) // 2, 1), self.top)
        while fails - holds > 1:
            self.service[step] = yield step
            if self.service[step].mean() <= self.level.limit:
                holds, direction = step, 1
            else:
                fails, direction = step, -1
            near_guess = guess is not None and len(self.service) < 3
            step = step + direction if near_guess else (holds + fails) // 2
        self.bracket = holds, fails
        if self.crosses:
            yield from self._widen()

    @property
    def crosses(self) -> bool:
        return 0 < self.bracket[0] < self.top

    def crossing(self, per_step: float = 1.0) -> Crossing:
        """Where the level is reached, in steps or a multiple of them."""
        service = {step * per_step: values for step, values in self.service.items()}
        return crossing(service, self.bracket[0] * per_step, self.level.limit, LOAD_STEPS * per_step)

    def _widen(self) -> _Trials:
        """Where the interval reaches far past the steps tried, one more on that side shows the slope."""
        place = self.crossing().place
        lowest, highest = min(self.service), max(self.service)
        if place["low"] is not None and max(place["low"], 0) < lowest - 2:
            self.service[lowest - 2] = yield lowest - 2
        if place["high"] is not None and highest + 2 < min(place["high"], self.top + 1):
            self.service[highest + 2] = yield highest + 2


def capacities(
    cells: Sequence[Cell], level: ServiceLevel, runner: Runner, at_load: Callable[[Cell, float], Case]
) -> list[dict[str, Capacity]]:
    """For each cell, the capacity of each policy. The baselines go first, and the others start from them."""
    bisections = [
        {policy.label: _Bisection(cell, policy, level, at_load) for policy in cell.policies} for cell in cells
    ]
    baselines = [own[cell.baseline] for own, cell in zip(bisections, cells, strict=True)]
    _search_together(dict.fromkeys(baselines), runner)
    pairs = [
        (bisection, base)
        for own, base in zip(bisections, baselines, strict=True)
        for bisection in own.values()
    ]
    _search_together(
        {bisection: base.bracket[1] for bisection, base in pairs if bisection is not base}, runner
    )
    return [
        {label: _capacity(bisection, base) for label, bisection in own.items()}
        for own, base in zip(bisections, baselines, strict=True)
    ]


def _search_together(guesses: Mapping[_Bisection, int | None], runner: Runner) -> None:
    """Advance all searches together, so that each round keeps every worker busy."""
    searches = {bisection: bisection.search(guess) for bisection, guess in guesses.items() if bisection.top}
    wanted = {bisection: bisection.runs(next(search)) for bisection, search in searches.items()}
    while wanted:
        runner.summaries([run for runs in wanted.values() for run in runs])
        for bisection, runs in list(wanted.items()):
            service = np.array([bisection.level.of(run["figures"]) for run in runner.summaries(runs)])
            try:
                wanted[bisection] = bisection.runs(searches[bisection].send(service))
            except StopIteration:
                del wanted[bisection]


def _capacity(bisection: _Bisection, baseline: _Bisection) -> Capacity:
    holds = bisection.bracket[0]
    if not holds:
        return Capacity(
            found="below", calls_per_year=None, load=None, extra_calls_per_year=None, significant=False
        )
    per_step = 365 * bisection.cell.case.calls_per_day / bisection.cell.load.least / LOAD_STEPS
    calls, extra = around(per_step * holds, None), None
    if bisection.crosses:
        found = bisection.crossing(per_step)
        calls = found.place
        if bisection is not baseline and baseline.crosses:
            extra = distance(found, baseline.crossing(per_step))
    return Capacity(
        found="within" if bisection.crosses else "above",
        calls_per_year=calls,
        load=calls["mean"] / per_step / LOAD_STEPS / (1 - bisection.cell.load.saving),
        extra_calls_per_year=extra,
        significant=extra is not None and excludes_zero(extra),
    )
