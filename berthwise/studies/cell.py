"""One case under all policies, with as many replications as it needs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from berthwise.studies.execution.runner import Runner
from berthwise.studies.execution.runs import Run
from berthwise.studies.outcome import Outcome, conclude
from berthwise.studies.results.result_files import TIDE
from berthwise.studies.statistics.estimates import half_width
from berthwise.studies.statistics.overload import bottleneck
from scenarios.traffic.case import Case
from terminal.errors import InputError, did_you_mean
from terminal.policies.registry import BUILT_IN, PolicySpec

PolicyLike = str | type
MOST_ADDED_REPLICATIONS = 2000
# An interval from fewer replications is too often narrow by luck to stop on.
_LEAST_FOR_PRECISION = 10


class Precision(NamedTuple):
    """The half-width wanted for the paired interval of the mean wait: hours, or a share of the baseline's."""

    amount: float
    relative: bool

    @classmethod
    def parse(cls, given: float | str) -> "Precision":
        text = str(given).strip()
        try:
            amount = float(text.removesuffix("%").removesuffix("h"))
        except ValueError:
            amount = math.nan
        if not 0 < amount < math.inf:
            raise InputError(
                f"--precision {given}: give hours such as 0.25, or a share of the wait such as 5%"
            )
        return cls(amount / 100, True) if text.endswith("%") else cls(amount, False)

    def __str__(self) -> str:
        return f"{100 * self.amount:.12g}%" if self.relative else f"{self.amount:.12g}"

    def shortfall(self, outcome: Outcome, baseline: str) -> float:
        """The widest half-width over the wanted one. With a single policy, that of its own mean counts."""
        own = outcome["statistics"][baseline]["mean_wait_h"]
        widths = [half_width(figures["mean_wait_h"]) for figures in outcome["differences"].values()]
        widest = max(math.inf if width is None else width for width in widths or [half_width(own)])
        wanted = self.amount * (own["mean"] if self.relative else 1)
        return 0.0 if widest == 0 else widest / wanted if wanted else math.inf


@dataclass
class Cell:
    """`keeps_plans` asks for the plans of replication 0 and the tide, which the report replays."""

    case: Case
    policies: Sequence[PolicySpec]
    varied: Mapping[str, Any]
    keeps_plans: bool = False
    hindsight: bool = False

    def __post_init__(self) -> None:
        self.replications = self.case.scenario.replications
        self.load = bottleneck(self.case)
        briefing = self.case.briefing
        self.splits_waits = not briefing.is_plain
        self.keeps_tide = self.keeps_plans and bool(briefing.channel and briefing.channel.tide)

    @property
    def baseline(self) -> str:
        """FCFS where it runs, else the first policy."""
        return next((policy for policy in self.policies if policy.use == "fcfs"), self.policies[0]).label

    @property
    def rules(self) -> dict[str, object]:
        """What each policy's label stands for."""
        return {policy.label: policy.use for policy in self.policies}

    def runs(self) -> list[Run]:
        """Policy by policy, then hindsight."""
        runs = []
        for policy in self.policies:
            for replication in range(self.replications):
                tables = ["calls.csv", "epochs.csv"]
                tables += ["plans.csv"] * (self.keeps_plans and replication == 0)
                tables += ["disruptions.csv"] * (policy.label == self.baseline)
                tables += [TIDE] * (self.keeps_tide and policy.label == self.baseline and replication == 0)
                runs.append(
                    Run(self.case, policy, replication, tuple(tables), self.varied, self.splits_waits)
                )
        return runs + [Run(self.case, None, number) for number in range(self.replications * self.hindsight)]

    def outcome(self, runner: Runner) -> Outcome:
        done, count = runner.summaries(self.runs()), self.replications
        by_policy = {
            policy.label: done[n * count : (n + 1) * count] for n, policy in enumerate(self.policies)
        }
        return conclude(self.case, self.load, by_policy, self.baseline, done[len(self.policies) * count :])


def replicate(cells: Sequence[Cell], runner: Runner, precision: Precision | None) -> list[Outcome]:
    """Run the cells, adding replications in rounds that depend on the results alone, never on timing."""
    for cell in cells if precision else ():
        cell.replications = max(cell.replications, _LEAST_FOR_PRECISION)
    outcomes: dict[int, Outcome] = {}
    open_cells = dict(enumerate(cells))
    while open_cells:
        runner.summaries([run for cell in open_cells.values() for run in cell.runs()])
        for number, cell in list(open_cells.items()):
            outcomes[number] = cell.outcome(runner)
            # An overloaded quay has no mean that more replications could pin down.
            short = precision.shortfall(outcomes[number], cell.baseline) if precision else 0.0
            if short <= 1 or cell.load.overloaded or cell.replications >= MOST_ADDED_REPLICATIONS:
                del open_cells[number]
            else:
                growth = min(max(1.1 * short**2, 1.2), 3)
                cell.replications = min(math.ceil(cell.replications * growth), MOST_ADDED_REPLICATIONS)
    return [outcomes[number] for number in range(len(cells))]


def with_advised_fcfs(wanted: Sequence[PolicyLike], cases: Sequence[Case]) -> Sequence[PolicyLike]:
    """Under arrival advice the default policies gain `fcfs-advised`, which shows what advice alone brings."""
    if list(wanted) == ["fcfs", "pso"] and any(case.briefing.advises_arrivals for case in cases):
        return "fcfs", "fcfs-advised", "pso"
    return wanted


def choose_policies(
    wanted: Sequence[PolicyLike], tables: Mapping[str, Mapping[str, Any]]
) -> list[PolicySpec]:
    """The named policies, with the options of the scenario's `[policies]` tables. Each is tried out once."""
    labels = [policy if isinstance(policy, str) else policy.__name__ for policy in wanted]
    if not labels or "" in labels:
        raise InputError("name the policies with commas between them, such as fcfs,pso")
    specs = []
    for label, policy in zip(labels, wanted, strict=True):
        if labels.count(label) > 1:
            raise InputError(f"the policy '{label}' is named twice")
        options = dict(tables.get(label, {}))
        use = options.pop("use", policy)
        if "use" in tables.get(label, {}) and not isinstance(use, str):
            raise InputError(f"policies.{label}.use: must name a policy, not {use!r}")
        if isinstance(use, str) and ":" not in use and use not in BUILT_IN:
            defined = [name for name, table in tables.items() if "use" in table and name != label]
            hint = did_you_mean(use, dict.fromkeys([*BUILT_IN, *defined]))
            raise InputError(f"unknown policy '{use}'. {hint} Name your own as module:Class.")
        specs.append(PolicySpec(label, use, options))
        specs[-1].create()
    for label, table in tables.items():
        if "use" not in table and ":" not in label and label not in (*BUILT_IN, *labels):
            raise InputError(
                f"policies.{label}: this is no policy, and has no key 'use'. {did_you_mean(label, BUILT_IN)}"
            )
    return specs
