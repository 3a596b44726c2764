"""Random ports with every feature, against rules that are written out minute by minute."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.model.rules import Room
from terminal.model.view import Decision, Placement
from terminal.policies.dispatch import FirstComeFirstServed, ShortestFirst
from terminal.simulation import waits
from terminal.simulation.audit import AuditError, audit
from terminal.simulation.port import simulate
from tests.terminal.random_ports import ByTheMinute, ports


class AtRandom:
    """Starts some of the ships that can start, anywhere that `Room` allows, and keeps its views."""

    places_ships = True

    def begin(self, briefing):
        self.briefing, self.rng, self.seen = briefing, np.random.default_rng(0), []

    def decide(self, view):
        self.seen.append(view)
        room, starts = Room(self.briefing, view), []
        for ship in reversed(view.waiting):
            start = room.best_fit(ship)
            if isinstance(start, Placement):
                other = start._replace(from_m=int(self.rng.integers(30)), cranes=int(self.rng.integers(3)))
                start = start if room.obstacle(ship, other) else other
            if start and self.rng.random() < 0.6:
                room.take(ship, start)
                starts.append(start)
        return Decision(starts, review_at_min=view.now_min + 7 if view.waiting else None)


def run(drawn, policy):
    return simulate(drawn.calls, drawn.briefing, policy, disruptions=drawn.disruptions)


def stays_of(records):
    columns = records.stays._replace(from_m=np.nan_to_num(records.from_m))
    return list(zip(*(column.tolist() for column in columns), strict=True))


@settings(max_examples=60)
@given(ports(stretches=False))
def test_fcfs_does_what_the_reference_does(drawn):
    assert stays_of(run(drawn, FirstComeFirstServed())) == ByTheMinute(drawn).first_come_first_served()


@settings(max_examples=60)
@given(ports(), st.sampled_from([FirstComeFirstServed, ShortestFirst, AtRandom]))
def test_every_run_passes_the_audit_and_each_minute_of_waiting_has_its_cause(drawn, policy):
    records, rules = run(drawn, policy()), ByTheMinute(drawn)
    stays = dict(enumerate(stays_of(records)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(waits, "_PAIRS_AT_ONCE", 7)
        split = waits.split_waits(records, drawn.disruptions)
    for call, arrival in enumerate(drawn.calls.arrival_min):
        causes = Counter(rules.cause(call, now, stays) for now in range(arrival, stays[call][1]))
        assert split[call].tolist() == [causes[cause] for cause in waits.CAUSES]
        assert policy is AtRandom or not causes["choice"]


@given(ports())
def test_the_audit_notices_any_ship_that_sails_a_minute_early(drawn):
    stays = run(drawn, ShortestFirst()).stays
    for call in range(len(drawn.calls)):
        early = stays._replace(end_min=stays.end_min - (np.arange(len(drawn.calls)) == call))
        with pytest.raises(AuditError, match=f"call s{call} "):
            audit(drawn.calls, drawn.briefing, drawn.disruptions, early)


@given(ports(), st.integers(20, 100))
def test_no_view_depends_on_what_cannot_be_known_yet(drawn, cut):
    drawn, first, second = (
        drawn._replace(briefing=drawn.briefing._replace(lookahead_min=0)),
        AtRandom(),
        AtRandom(),
    )
    calls, ends = drawn.calls, run(drawn, first).end_min
    # Ships that will be at work then take longer than they did, and disruptions without notice never come.
    slower = (ends > cut) & (drawn.briefing.channel is None) & np.isnan(calls.crane_work.moves)
    slower &= all(own.kind != "closure" for own in drawn.disruptions)
    other = replace(calls, work_min=calls.work_min * (1 + slower))
    known = tuple(own for own in drawn.disruptions if own.notice_min <= cut)
    run(drawn._replace(calls=other, disruptions=known), second)
    assert [view for view in first.seen if view.now_min <= cut] == [
        view for view in second.seen if view.now_min <= cut
    ]
