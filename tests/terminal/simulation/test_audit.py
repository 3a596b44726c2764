import numpy as np
import pytest

from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.rules import Timing
from terminal.model.view import Briefing
from terminal.simulation import port
from terminal.simulation.audit import AuditError, Stays, audit
from tests.terminal.by_hand import calls_of, served

BERTHS = [Berth("A"), Berth("short", length_m=100), Berth("shallow", depth_m=5), Berth("other", terminal="T")]


@pytest.mark.parametrize(
    ("second", "disruption", "cause"),
    [
        ((-1, -1, -1), None, "never served"),
        ((0, 100, 150), None, "before it arrived"),
        ((0, 190, 240), None, "overlaps"),
        ((1, 200, 250), None, "too long"),
        ((2, 200, 250), None, "too deep"),
        ((0, 200, 249), None, "left before"),
        ((0, 200, 251), None, "stayed after"),
        ((0, 300, 350), ("outage", 290, 301), "berthed during"),
        ((0, 300, 350), ("closure", 340, 360), "sailed during"),
        ((0, 300, 350), ("outage", 310, 320), "left before"),
        ((0, 300, 350), ("slowdown", 310, 320), "left before"),
        ((0, 300, 361), ("closure", 340, 360), "stayed after"),
    ],
)
def test_each_broken_rule_is_caught(second, disruption, cause):
    calls = calls_of([(0, 200), (150, 50)], length_m=[50, 200], draft_m=[4, 10])
    disruptions = [Disruption(*disruption, (0,), 0, 0.5)] if disruption else []
    with pytest.raises(AuditError, match=f"call s1 .*{cause}"):
        audit(calls, Briefing(BERTHS), disruptions, Stays.at_berths(*np.array([(0, 0, 200), second]).T))


def test_a_ship_must_stay_with_its_terminal():
    with pytest.raises(AuditError, match="another terminal"):
        audit(
            calls_of([(0, 10)], terminal=["T"]),
            Briefing(BERTHS),
            [],
            Stays.at_berths(*np.array([(0, 0, 10)]).T),
        )


def test_every_run_is_audited(monkeypatch):
    monkeypatch.setattr(
        port, "Timing", lambda briefing, _: Timing(briefing)
    )  # a port that forgets its disruptions
    with pytest.raises(AuditError):
        served([(0, 100)], disruptions=[Disruption("outage", 10, 20, (0,), 10)])
