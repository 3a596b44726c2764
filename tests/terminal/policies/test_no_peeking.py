"""Decisions depend on the seed and on what has been shown, and on nothing else."""

from dataclasses import replace

import numpy as np
import pytest

from terminal.model.disruptions import Disruption
from terminal.model.forecasts import REPORT_EVERY_MIN
from tests.terminal.policies.busy_port import OUTAGES, QUAY, Recorder, drawn, run

CUT_MIN = 7 * 24 * 60
TERMS = {
    "planning.change_cost_hours": 1,
    "planning.freeze_hours": 4,
    "terms.wait_limit_hours": 20,
    "ship_classes.large.weight": 2,
    "ship_classes.large.turnaround_limit_hours": 45,
}
SETTINGS = [
    ("fcfs", {}, {}),
    ("spt", {}, {}),
    ("pso-classic", {}, {}),
    ("pso-classic", {}, TERMS),
    ("pso", {}, {}),
    ("pso", {}, TERMS),
    ("pso", {"objective": "plain"}, TERMS),
    ("pso", {"futures": 0}, {}),
    ("pso", {"moves": 0}, {}),
    ("pso", {"patience_hours": 10}, {}),
    ("pso-fair", {}, TERMS),
    ("pso", {}, QUAY),
    ("pso", {}, QUAY | TERMS),
]


def drawn_with(changes, replication=0, **tables):
    """`changes` holds whole tables and dotted keys."""
    dotted = {key: value for key, value in changes.items() if "." in key}
    return drawn(dotted, replication, **tables, **{key: changes[key] for key in changes.keys() - dotted})


def epochs_of(draw, name, options):
    recorder = Recorder(name, **options)
    return run(draw, recorder), recorder.epochs


def with_another_future(draw, records):
    """The same past, but other later calls and reports, true handling times and unannounced disruptions."""
    calls, etas = draw.calls, draw.calls.etas
    reported_at = etas.last_report_min[:, None] - REPORT_EVERY_MIN * np.arange(etas.eta_min.shape[1])
    unheard_of = reported_at[:, -1] > CUT_MIN
    at_sea, unfinished = calls.arrival_min > CUT_MIN, records.end_min > CUT_MIN
    assert unheard_of.any() and (at_sea & ~unheard_of).any() and (unfinished & ~at_sea).any()
    # Ships at sea keep the reports that they have made, and then come later than they did.
    calls = replace(
        calls,
        arrival_min=calls.arrival_min + 45 * at_sea + 300 * unheard_of,
        work_min=np.where(unfinished, 1.4 * calls.work_min, calls.work_min),
        estimate_min=np.where(unheard_of, 0.5 * calls.estimate_min, calls.estimate_min),
        weight=np.where(unheard_of, 3.0, calls.weight),
        etas=replace(etas, eta_min=etas.eta_min + 200 * (reported_at > CUT_MIN)),
    )
    known = [disruption for disruption in draw.disruptions if disruption.notice_min <= CUT_MIN]
    places = tuple(range(len(draw.briefing.places)))
    storm = Disruption("closure", CUT_MIN + 30, CUT_MIN + 900, places, CUT_MIN + 1)
    return draw._replace(calls=calls, disruptions=(*known, storm))


@pytest.mark.parametrize(("name", "options", "changes"), SETTINGS)
def test_what_cannot_be_known_yet_changes_no_earlier_decision_or_plan(name, options, changes):
    draw = drawn_with(changes, days=15, disruptions=OUTAGES)
    records, first = epochs_of(draw, name, options)
    _, second = epochs_of(with_another_future(draw, records), name, options)
    early, late = (
        [
            [(view.now_min, decision) for view, decision in epochs if (view.now_min <= CUT_MIN) == before]
            for epochs in (first, second)
        ]
        for before in (True, False)
    )
    assert sum(len(decision.starts) for _, decision in early[0]) > 15
    assert early[0] == early[1]
    assert late[0] != late[1]


@pytest.mark.parametrize(("name", "options", "changes"), SETTINGS)
def test_a_seed_gives_the_same_decisions_whatever_ran_before(name, options, changes):
    draw = drawn_with(changes, days=8, disruptions=OUTAGES)
    _, first = epochs_of(draw, name, options)
    epochs_of(drawn_with(changes, replication=1, days=2), name, options)
    assert epochs_of(draw, name, options)[1] == first


@pytest.mark.parametrize("name", ["pso", "pso-classic"])
def test_the_swarms_draw_from_the_seed_of_the_briefing(name):
    draw = drawn(days=10)
    other = draw._replace(briefing=draw.briefing._replace(seed=draw.briefing.seed + 10**9))
    assert epochs_of(draw, name, {})[1] != epochs_of(other, name, {})[1]
