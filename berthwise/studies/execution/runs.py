"""One run: a policy on one replication of a case. This is the unit that workers do and the store keeps."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import numpy as np
import pandas as pd

from berthwise.studies.results import result_files
from berthwise.studies.results.results_folder import versions
from berthwise.studies.statistics.likeness import Likeness, likeness
from berthwise.studies.statistics.recovery import recovery_metrics
from scenarios.traffic.case import Case, Replication
from terminal.errors import InputError
from terminal.model.calls import Minutes, Numbers
from terminal.policies.logged import LoggedOrder
from terminal.policies.registry import PolicySpec
from terminal.simulation import metrics
from terminal.simulation.announcements import ships_on_arrival
from terminal.simulation.port import simulate
from terminal.simulation.records import RunRecords
from terminal.simulation.waits import split_waits

_LOG_PARTS = 10
# The tide goes on for this long after a run's last ship, since those of other runs may leave later.
_TIDE_MARGIN_MIN = 30 * 24 * 60
_LEAST_CALLS_PER_PART = 20
_CLASS_FIGURES = ("calls", "mean_wait_h", "mean_anchor_h", "p95_wait_h", "max_wait_h", "mean_turnaround_h")


class RunSummary(TypedDict):
    """All that the coordinator keeps in memory of a run."""

    figures: dict[str, float]
    classes: dict[str, dict[str, float]]
    berth_occupancy: dict[str, float]
    berths: float
    queue_thirds: list[float]
    part_waits_h: list[float]
    likeness: Likeness | None
    records: dict[str, int]


class RunOutput(NamedTuple):
    summary: RunSummary
    tables: dict[str, bytes]


@cache
def code_digest() -> str:
    """Changes whenever the code or a library that results depend on does."""
    root = Path(__file__).resolve().parents[3]
    digest = hashlib.sha256(json.dumps(versions() | {"python": ""}).encode())
    for package in ("optimizer", "terminal", "scenarios", "berthwise/studies"):
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@dataclass(frozen=True)
class Run:
    """`policy` None is the schedule with hindsight. `tables` names the result files that get its rows.

    With `splits_waits`, its figures and calls say what held the ships.
    """

    case: Case
    policy: PolicySpec | None
    replication: int
    tables: tuple[str, ...] = ()
    varied: Mapping[str, Any] = field(default_factory=dict)
    splits_waits: bool = False

    @property
    def key(self) -> str:
        """Equal only for runs that must give the same output."""
        policy = self.policy and self.policy.digest
        parts = code_digest(), self.case.digest, policy, self.replication, self.tables, dict(self.varied)
        return hashlib.sha256(repr((parts, self.splits_waits)).encode()).hexdigest()[:32]

    @property
    def hindsight_solver(self) -> str:
        """The module that solves the case with hindsight. Only it is imported, since each takes a second."""
        return f"berthwise.studies.hindsight.{'best_schedule' if self.case.briefing.is_plain else 'at_quays'}"

    def perform(self, expected_code: str | None = None) -> RunOutput:
        if expected_code not in (None, code_digest()):
            raise InputError(
                "a worker has another version of Berthwise or of a library than this machine, so its results "
                f"could differ. It has {versions()}."
            )
        drawn = self.case.draw(self.replication)
        if self.policy is None:
            figures = import_module(self.hindsight_solver).hindsight_metrics(drawn, self.case.warmup_min)
            return RunOutput(
                RunSummary(
                    figures=figures,
                    classes={},
                    berth_occupancy={},
                    berths=0,
                    queue_thirds=[],
                    part_waits_h=[],
                    likeness=None,
                    records={},
                ),
                {},
            )
        policy = self.policy.create()
        if self.policy.use == "logged":  # by name, so that no subclass of a user's gets the order
            assert isinstance(policy, LoggedOrder)
            policy.follow(self.case.logged_order(drawn.calls), ships_on_arrival(drawn.calls, drawn.briefing))
        records = simulate(
            drawn.calls,
            drawn.briefing,
            policy,
            disruptions=drawn.disruptions,
            end_estimates=drawn.end_estimates,
            name=self.policy.label,
            keep_plans="plans.csv" in self.tables,
        )
        split = split_waits(records, drawn.disruptions) if self.splits_waits else None
        summary, tables = _summarise(self.case, drawn, records, split), {}
        for name in self.tables:
            frame = _frame(name, self.case, drawn, records, split)
            tables[name] = result_files.rows(name, frame, self.policy.label, self.replication, self.varied)
            summary["records"][name] = len(frame)
        return RunOutput(summary, tables)


def _summarise(case: Case, drawn: Replication, records: RunRecords, split_min: Minutes | None) -> RunSummary:
    first, last, calls = case.warmup_min, case.span_min, drawn.calls
    counted = calls.arrival_min >= first
    figures = metrics.ship_metrics(records, counted) | metrics.port_metrics(records, first, last)
    unasked = {
        "weighted_wait_h": not case.has_term("weight") and (calls.weight == 1).all(),
        "wait_limit_breaches": not case.has_term("wait_limit_hours"),
        "late_departures": not case.has_term("turnaround_limit_hours") and np.isinf(calls.deadline_min).all(),
    }
    figures = {name: value for name, value in figures.items() if not unasked.get(name)}
    figures |= metrics.plan_metrics(records, first) | recovery_metrics(records, drawn.episodes, first, last)
    figures |= _worth(case, records)
    if split_min is not None:
        figures |= metrics.wait_metrics(split_min, counted)
    classes = {}
    for name in case.class_names:
        of_class = metrics.ship_metrics(records, counted & (calls.ship_class == name))
        classes[name] = {key: of_class[key] for key in _CLASS_FIGURES if key in of_class}
    places = [place.name for place in drawn.briefing.places]
    edges = np.linspace(first, last, 4).tolist()
    return RunSummary(
        figures=figures,
        classes=classes,
        berth_occupancy=dict(zip(places, metrics.berth_occupancy(records, first, last), strict=True)),
        berths=sum(metrics.places_in_berths(records)),
        queue_thirds=[metrics.mean_queue(records, *third) for third in pairwise(edges)],
        part_waits_h=_part_waits(case, (records.start_min - calls.arrival_min)[counted]),
        likeness=likeness(case, records),
        records={"total_wait_min": int((records.start_min - calls.arrival_min).sum())},
    )


def _part_waits(case: Case, wait_min: Minutes) -> list[float]:
    """The mean wait in consecutive parts of a replayed log, if each holds enough calls to stand alone."""
    if not case.repeats_calls or len(wait_min) < _LOG_PARTS * _LEAST_CALLS_PER_PART:
        return []
    return [float(part.mean() / 60) for part in np.array_split(wait_min, _LOG_PARTS)]


def _worth(case: Case, records: RunRecords) -> dict[str, float]:
    """Cost, fuel and CO2 of the counted ships' waiting and slowing per year, where rates are given."""
    calls = records.calls
    years = (case.span_min - case.warmup_min) / (365 * 24 * 60)

    def per_year(minutes: Minutes | Numbers, rate: str) -> float:
        hours = minutes * (calls.arrival_min >= case.warmup_min) / 60 / years
        return float(np.sum(hours * case.term(rate, calls.ship_class, 0)))

    worth, co2 = {}, case.scenario.terms.co2_t_per_fuel_t
    if case.has_term("cost_per_wait_hour"):
        worth["wait_cost_per_year"] = per_year(records.start_min - calls.arrival_min, "cost_per_wait_hour")
    if case.has_term("anchor_fuel_t_per_hour"):
        fuel = per_year(records.anchor_min, "anchor_fuel_t_per_hour")
        worth |= {"anchor_fuel_t_per_year": fuel, "anchor_co2_t_per_year": fuel * co2}
    if records.slowing and case.has_term("sea_fuel_t_per_hour"):
        fuel = per_year(records.slowing.fuel_saved_min, "sea_fuel_t_per_hour")
        worth |= {"sea_fuel_saved_t_per_year": fuel, "sea_co2_saved_t_per_year": fuel * co2}
    return worth


def _frame(
    name: str, case: Case, drawn: Replication, records: RunRecords, split_min: Minutes | None
) -> pd.DataFrame:
    if name == "calls.csv":
        frame = records.call_frame(case.span.start, case.warmup_min)
        if split_min is not None:
            frame[list(result_files.WAIT_COLUMNS)] = split_min / 60
        return frame
    if name == "epochs.csv":
        return records.epoch_frame()
    if name == "plans.csv":
        return records.plan_frame()
    if name == result_files.TIDE:
        channel = drawn.briefing.channel
        assert channel is not None and channel.tide is not None
        time_min, height_m = channel.tide.between(
            0, records.end_min.max(initial=case.span_min) + _TIDE_MARGIN_MIN
        )
        return pd.DataFrame({"time_h": time_min / 60, "height_m": height_m.round(3)})
    return _disruption_frame(drawn)


def _disruption_frame(drawn: Replication) -> pd.DataFrame:
    places = drawn.briefing.places
    spells: list[tuple[object, ...]] = [
        (
            *(spell.kind, berth, spell.start_min / 60, spell.end_min / 60, spell.notice_min / 60),
            spell.factor,
            *(
                math.nan if part is None else part
                for part in (spell.from_m, spell.to_m, spell.cranes or None)
            ),
        )
        for spell in drawn.disruptions
        for berth in [places[berth].name for berth in spell.berths] or [""]
    ]
    # The spans from which recovery is measured. They include surges, and the rush after a blockage.
    spells += [
        ("episode", "", start / 60, end / 60, start / 60, 1.0, *[math.nan] * 3)
        for start, end in drawn.episodes
    ]
    return pd.DataFrame(spells, columns=list(result_files.TABLES["disruptions.csv"].written()))
