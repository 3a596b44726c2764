"""Each of the audit's rules for quays, cranes and tides can fail: a legal schedule is spoilt in one way."""

from math import nan

import numpy as np
import pytest

from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.tides import Channel, Tide
from terminal.model.view import Briefing
from terminal.simulation.audit import AuditError, Stays, audit
from tests.terminal.by_hand import calls_of

QUAY = Quay("Q", 600, 20, ((500, 15), (600, 10)), cranes=5, crane_moves_per_hour=60, crane_exponent=1)
# A draft of 13 m has water until 1,000, and from 1,100 to the table's end but for a dip at 1,500.5.
TIDE = Tide(
    np.array([0, 999, 1001, 1099, 1101, 1500, 1500.5, 1501, 3000]), np.array([4.0, 4, 2, 2, 4, 4, 2, 4, 4])
)
PORT = Briefing(
    (Berth("A"),),
    quays=(QUAY, Quay("R", 600, terminal="T")),
    approach_min=10,
    changeover_min=30,
    channel=Channel(10, under_keel_m=1, tide=TIDE),
)
FIRST = 1, 10, 210, 0, 3
"""The place, start, end, metre and cranes of a ship of 200 m. The second has 120 moves, for 2 to 3 cranes."""


def check(second, disruption=None, first=FIRST, terminal=""):
    columns = {"length_m": [200, 100], "draft_m": [8, 12], "terminal": ["", terminal]}
    calls = calls_of([(0, 200), (50, 60)], crane_work=[(nan, 3, 3), (120, 2, 3)], **columns)
    stays = Stays(*map(np.array, zip(first, second, strict=True)))
    audit(calls, PORT, [disruption] if disruption else [], stays)


def spell(kind, start=70, end=80, **part):
    return Disruption(kind, start, end, (1,), 0, 0.5, **part)


@pytest.mark.parametrize(
    ("legal", "broken", "cause"),
    [
        ((1, 60, 120, 220, 2), (1, 59, 119, 220, 2), "before its approach"),
        ((1, 60, 120, 220, 2), (1, 60, 120, 219.99, 2), "within the clearance"),
        ((1, 60, 120, 220, 2), (1, 60, 120, 199.99, 2), "overlaps another"),
        ((1, 240, 300, 0, 2), (1, 240, 300, -0.01, 2), "does not lie within"),
        ((2, 60, 120, 500, 0), (2, 60, 120, 500.01, 0), "does not lie within"),
        ((2, 60, 120, 500, 0), (2, 60, 120, nan, 0), "does not lie within"),
        ((1, 60, 120, 400, 2), (1, 60, 120, 400.01, 2), "too deep for its place"),
        ((1, 240, 300, 219, 2), (1, 239, 299, 219, 2), "stretch of quay Q in its changeover"),
        ((1, 210, 250, 220, 3), (1, 209, 249, 220, 3), "more cranes than quay Q has"),
        ((1, 300, 360, 0, 2), (1, 300, 420, 0, 1), "fewer cranes than it needs"),
        ((1, 300, 340, 0, 3), (1, 300, 330, 0, 4), "more cranes than it can use"),
        ((2, 60, 120, 0, 0), (2, 60, 120, 0, 2), "none are counted"),
        ((0, 60, 120, nan, 0), (0, 60, 120, 0, 0), "metre or cranes at a berth"),
        ((1, 300, 340, 0, 3), (1, 300, 339, 0, 3), "left before"),
        ((1, 300, 340, 0, 3), (1, 300, 341, 0, 3), "stayed after"),
        ((1, 1110, 1170, 0, 2), (1, 1109, 1169, 0, 2), "on its way in"),
        ((1, 1000, 1100, 0, 2), (1, 1001, 1100, 0, 2), "on its way in"),
        ((1, 1511, 1571, 0, 2), (1, 1505, 1565, 0, 2), "on its way in"),
        ((1, 930, 990, 0, 2), (1, 931, 991, 0, 2), "on its way out"),
        ((0, 931, 1100, nan, 0), (0, 931, 1099, nan, 0), "on its way out"),
        ((1, 2930, 2990, 0, 2), (1, 2931, 2991, 0, 2), "on its way out"),
        ((1, 931, 1100, 0, 2), (1, 931, 1102, 0, 2), "though it had water"),
        ((1, 929, 989, 0, 2), (1, 929, 1100, 0, 2), "though it had water"),
    ],
)
def test_each_rule_holds_to_the_minute_and_the_centimetre(legal, broken, cause):
    check(legal)
    with pytest.raises(AuditError, match=f"call s1 .*{cause}"):
        check(broken)


@pytest.mark.parametrize(
    ("legal", "broken", "cause"),
    [
        (spell("outage", 60, from_m=320), spell("outage", 60, from_m=319.99), "berthed during"),
        (spell("outage", from_m=200, to_m=220), spell("outage", from_m=200, to_m=221), "left before"),
        (spell("slowdown", from_m=320), spell("slowdown", from_m=300), "left before"),
        (spell("outage", 61, cranes=1), spell("outage", 60, cranes=1), "crane that was out of use"),
        (spell("closure", 70, 120), spell("closure", 70, 121), "sailed during"),
    ],
)
def test_a_disruption_of_a_stretch_or_of_cranes_binds_the_ships_that_it_strikes(legal, broken, cause):
    check((1, 60, 120, 220, 2), legal)
    with pytest.raises(AuditError, match=f"call s1 .*{cause}"):
        check((1, 60, 120, 220, 2), broken)


def test_slow_cranes_count_by_their_share():
    # Two of five at half speed leave four fifths.
    slow = spell("slowdown", 300, 900, cranes=2)
    check((1, 300, 375, 0, 2), slow)
    for end, cause in ((374, "left before"), (377, "stayed after")):
        with pytest.raises(AuditError, match=cause):
            check((1, 300, end, 0, 2), slow)


def test_a_berth_has_a_changeover_and_a_quay_a_terminal():
    check((0, 240, 300, nan, 0), first=(0, 10, 210, nan, 0))
    with pytest.raises(AuditError, match="berth A in its changeover"):
        check((0, 239, 299, nan, 0), first=(0, 10, 210, nan, 0))
    check((2, 60, 120, 220, 0), terminal="T")
    with pytest.raises(AuditError, match="another terminal"):
        check((1, 60, 120, 220, 2), terminal="T")
