"""Choosing the warm-up with MSER-5."""

from dataclasses import replace

import numpy as np

from scenarios.traffic.case import Case
from scenarios.traffic.line_up import MINUTES_PER_DAY
from terminal.model.calls import Numbers
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.simulation.port import simulate

_BATCH = 5
_PILOTS = 10
# Pilots have replication numbers of their own, so that the choice is independent of the runs that count.
_FIRST_PILOT = 1_000_000


def mser5(series: Numbers) -> int:
    """How many values to drop, at most half, so that the mean of the rest has the least standard error."""
    batches = series[: len(series) // _BATCH * _BATCH].reshape(-1, _BATCH).mean(axis=1)
    if len(batches) < 2:
        return 0
    kept = np.arange(len(batches), 0, -1)
    total, squares = (np.cumsum(values[::-1])[::-1] for values in (batches, batches**2))
    statistic = (squares - total**2 / kept) / kept**2
    return _BATCH * int(statistic[: len(batches) // 2 + 1].argmin())


def with_warmup(case: Case) -> Case:
    """The case with its warm-up chosen, if the scenario asks for that, from the waits of FCFS pilot runs."""
    if case.scenario.warmup_days != "auto":
        return case
    waits, arrivals = [], []
    for pilot in range(_PILOTS):
        drawn = case.draw(_FIRST_PILOT + pilot)
        records = simulate(drawn.calls, drawn.briefing, FirstComeFirstServed(), disruptions=drawn.disruptions)
        arrivals.append(drawn.calls.arrival_min)
        waits.append(records.start_min - drawn.calls.arrival_min)
    # A scheduled event is what the study is about: it must be neither cut nor taken for a slow start.
    quiet_days = min(case.scheduled_days(), default=case.span.days)
    ships = min(int(times.searchsorted(quiet_days * MINUTES_PER_DAY)) for times in arrivals)
    dropped = mser5(np.mean([wait[:ships] for wait in waits], axis=0))
    days = float(np.mean([times[dropped] for times in arrivals])) / MINUTES_PER_DAY if dropped else 0.0
    notes = (*case.assumptions, f"MSER-5 chose a warm-up of {days:.1f} days, from {_PILOTS} FCFS pilot runs.")
    doubts = list(case.warnings)
    if dropped > 0.45 * ships:
        doubts.append("MSER-5 found no settled part in the first half of the runs. Simulate more days.")
    return replace(case, warmup_days=round(days, 1), assumptions=notes, warnings=tuple(doubts))
