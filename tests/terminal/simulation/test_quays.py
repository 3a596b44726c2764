"""Each rule of quays, cranes, the approach, the changeover and the tide, on runs worked out by hand."""

from datetime import datetime
from math import nan

import numpy as np
import pytest

from terminal.errors import InputError
from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.tides import Channel, Tide
from terminal.model.view import Briefing, Changeover, Slot
from terminal.policies.dispatch import FirstComeFirstServed, ShortestFirst
from terminal.simulation import metrics
from terminal.simulation.port import simulate
from terminal.simulation.waits import CAUSES, split_waits
from tests.terminal.by_hand import ONE_BERTH, calls_of, served_in

# The water rises a centimetre a minute to 4 m, and falls as fast. A draft of 13 m passes from 300 to 500.
TIDE = Tide(np.array([0.0, 400, 800]), np.array([0.0, 4, 0]), repeats=True)
CHANNEL = Channel(10, tide=TIDE)
CRANES = {"cranes": 4, "crane_moves_per_hour": 60, "crane_exponent": 1}


def port(length_m=500, clearance_m=0, berths=(), quay=None, **rules):
    return Briefing(berths, quays=(Quay("Q", length_m, clearance_m, **quay or {}),), **rules)


def times(records):
    return list(zip(records.start_min.tolist(), records.end_min.tolist(), strict=True))


def causes(records, call, disruptions=()):
    split = split_waits(records, disruptions)[call].tolist()
    return {cause: minutes for cause, minutes in zip(CAUSES, split, strict=True) if minutes}


class Watching(FirstComeFirstServed):
    def begin(self, briefing):
        super().begin(briefing)
        self.views = {}

    def decide(self, view):
        self.views[view.now_min] = view
        return super().decide(view)


@pytest.mark.parametrize(("length_m", "start"), [(279.9, 0), (279.91, 60)])
def test_the_clearance_counts_to_the_centimetre_and_not_at_the_ends(length_m, start):
    records = served_in(port(500, 20), [(0, 60), (0, 60)], length_m=[200.1, length_m])
    assert records.start_min.tolist() == [0, start]
    assert causes(records, 1) == ({"room": 60} if start else {})


def test_a_ship_lies_wholly_over_deep_water_at_its_own_terminal():
    quays = Quay("Q", 500, depths=((150, 10), (400, 14), (500, 10))), Quay("R", 500, terminal="T")
    columns = {"length_m": [250, 100], "draft_m": [14, 9], "terminal": ["", "T"]}
    records = served_in(Briefing((), quays=quays), [(0, 60), (0, 60)], **columns)
    assert (records.berth.tolist(), records.from_m.tolist()) == ([0, 1], [150, 0])


def test_fcfs_lets_a_small_ship_pass_one_that_does_not_fit():
    records = served_in(port(), [(0, 100), (1, 50), (2, 50)], length_m=[300, 300, 200])
    assert records.start_min.tolist() == [0, 100, 2]


@pytest.mark.parametrize(("handling", "from_m"), [(500, 100), (440, 100), (439, 350)])
def test_fcfs_takes_the_end_whose_neighbour_leaves_nearest_and_the_lower_in_a_tie(handling, from_m):
    # The first takes the lower end of the quay and the second the upper. They leave at 600 and 300.
    records = served_in(port(), [(0, 600), (0, 300), (10, handling)], length_m=[100, 100, 50])
    assert records.from_m.tolist() == [0, 400, from_m]


@pytest.mark.parametrize(("shallow_to_m", "from_m"), [(310, 310), (300, 0), (290, 0)])
def test_fcfs_takes_the_shortest_stretch_and_the_lowest_in_a_tie(shallow_to_m, from_m):
    depths = (200, 15), (shallow_to_m, 5), (500, 15)
    records = served_in(port(quay={"depths": depths}), [(0, 60)], length_m=[100], draft_m=[10])
    assert records.from_m.tolist() == [from_m]


def test_fcfs_takes_the_cranes_that_it_can_use_and_waits_for_its_fewest():
    work = [(300, 1, 3), (100, 2, 4), (50, 1, 2)]
    records = served_in(port(quay=CRANES), [(0, 1)] * 3, length_m=[100] * 3, crane_work=work)
    assert records.cranes.tolist() == [3, 4, 1]
    assert times(records) == [(0, 100), (100, 125), (0, 50)]
    assert causes(records, 1) == {"cranes": 100}


def test_handling_follows_from_the_moves():
    # 2 h + 900 / (30 * 4 ** 0.5) h = 17 h, at a speed of 2. A ship without moves takes its own time.
    quay = {"cranes": 6, "crane_exponent": 0.5, "fixed_hours": 2, "speed": 2}
    work = [(900, 1, 4), (nan, 1, 2)]
    records = served_in(port(quay=quay), [(0, 100)] * 2, length_m=[100] * 2, crane_work=work)
    assert (records.end_min.tolist(), records.cranes.tolist()) == ([510, 50], [4, 1])


def test_spt_starts_the_ship_that_finishes_first_and_places_it_as_fcfs_does():
    ships, lengths = [(0, 100), (1, 90), (2, 50), (3, 20)], [500, 300, 300, 200]
    records = served_in(port(), ships, ShortestFirst(), length_m=lengths)
    assert records.start_min.tolist() == [0, 150, 100, 100]
    assert records.from_m.tolist() == [0, 0, 200, 0]


def test_a_ship_takes_the_berth_or_quay_that_handles_it_soonest():
    berths = Berth("fast", 2, length_m=150), Berth("slow", 0.5)
    records = served_in(port(250, berths=berths), [(0, 60)] * 3, length_m=[200, 100, 100])
    assert records.berth.tolist() == [2, 0, 1]


@pytest.mark.parametrize("briefing", [Briefing(ONE_BERTH), port()])
def test_the_approach_is_part_of_the_wait_and_the_changeover_follows_a_ship(briefing):
    briefing = briefing._replace(approach_min=30, changeover_min=15)
    records = served_in(briefing, [(0, 60), (10, 60), (150, 5)], length_m=[400] * 3)
    assert times(records) == [(30, 90), (105, 165), (180, 185)]
    assert [causes(records, call) for call in (1, 2)] == [{"approach": 30, "room": 65}, {"approach": 30}]


def test_a_changeover_holds_the_metres_and_their_clearance_but_not_the_cranes():
    briefing, policy = port(500, 20, quay=CRANES, changeover_min=15), Watching()
    work = [(240, 4, 4), (nan, 0, 0), (40, 4, 4)]
    records = served_in(briefing, [(0, 1), (1, 5), (2, 1)], policy, length_m=[200, 290, 280], crane_work=work)
    assert records.start_min.tolist() == [0, 85, 60]
    assert policy.views[60].quays[0].changeovers == (Changeover(0, 200, 75),)


@pytest.mark.parametrize("briefing", [Briefing(ONE_BERTH), port()])
@pytest.mark.parametrize(
    ("ship", "stay"),
    [((0, 50), (360, 410)), ((440, 10), (500, 1100)), ((441, 10), (1160, 1170)), ((0, 80), (360, 440))],
)
def test_the_whole_passage_needs_water_in_and_out(briefing, ship, stay):
    records = served_in(
        briefing._replace(approach_min=60, channel=CHANNEL), [ship], length_m=[99], draft_m=[13]
    )
    assert times(records) == [stay]
    assert split_waits(records)[0].tolist() == [60, stay[0] - ship[0] - 60, 0, 0, 0, 0]


@pytest.mark.parametrize(("share", "metres", "start"), [(0.1, 0, 320), (0.1, 1.5, 350), (0, 0, 200)])
def test_the_larger_under_keel_clearance_counts(share, metres, start):
    briefing = Briefing(ONE_BERTH, channel=Channel(10, share, metres, TIDE))
    assert served_in(briefing, [(0, 5)], draft_m=[12]).start_min.tolist() == [start]


def test_a_finished_ship_keeps_its_place_until_it_has_water():
    policy, columns = Watching(), {"length_m": [400] * 3, "draft_m": [13, 8, 13]}
    records = served_in(port(channel=CHANNEL), [(300, 201), (600, 10), (600, 10)], policy, **columns)
    assert times(records) == [(300, 1100), (1100, 1110), (1110, 1120)]
    view = policy.views[600]
    assert ([ship.id for ship in view.waiting], [ship.id for ship in view.held]) == ([1], [2])
    assert view.quays[0].moorings[0].finished
    assert causes(records, 2) == {"tide": 500, "room": 10}


@pytest.mark.parametrize(
    ("tide", "draft_m", "cause"),
    [(TIDE, 14.1, "never deep enough"), (TIDE._replace(repeats=False), 13, "ends on")],
)
def test_a_ship_that_gets_no_water_is_an_error(tide, draft_m, cause):
    with pytest.raises(InputError, match=cause):
        served_in(Briefing(ONE_BERTH, channel=Channel(10, tide=tide)), [(0, 300)], draft_m=[draft_m])


def test_a_closed_stretch_stops_the_ships_on_it_and_needs_no_clearance():
    outage = [Disruption("outage", 10, 50, (0,), 10, from_m=50, to_m=300)]
    ships, lengths = [(0, 30), (20, 10), (30, 10)], [100, 200, 201]
    records = served_in(port(500, 20), ships, disruptions=outage, length_m=lengths)
    assert times(records) == [(0, 70), (20, 30), (50, 60)]
    assert records.from_m[1] == 300
    assert causes(records, 2, outage) == {"closure": 20}


def test_an_outage_takes_cranes_as_they_come_free_and_slow_cranes_slow_all_by_their_share():
    spells = [
        Disruption("outage", 10, 200, (0,), 10, cranes=3),
        Disruption("slowdown", 200, 999, (0,), 0, 0.5, cranes=2),
    ]
    work = [(120, 2, 2), (300, 2, 4), (30, 1, 4)]
    ships = [(0, 1), (20, 1), (20, 1)]
    records = served_in(port(quay=CRANES), ships, disruptions=spells, length_m=[100] * 3, crane_work=work)
    assert times(records) == [(0, 60), (200, 300), (60, 90)]
    assert causes(records, 1, spells) == {"cranes": 180}


def test_the_use_of_metres_and_cranes():
    briefing = port(480, 20, berths=(Berth("A", length_m=150, speed=2),), quay=CRANES)
    records = served_in(briefing, [(0, 50), (0, 100)], length_m=[80, 380], crane_work=[(nan, 1, 1)] * 2)
    # The quay holds two ships of the mean length, 230 m, so it weighs twice as much as the berth.
    assert metrics.berth_occupancy(records, 0, 200) == pytest.approx([0.125, 0.4])
    figures = metrics.port_metrics(records, 0, 200)
    assert [figures[key] for key in ("occupancy", "metre_use", "crane_use")] == pytest.approx(
        [0.925 / 3, 0.4, 0.125]
    )
    frame = records.call_frame(datetime(2027, 1, 4))[["from_m", "to_m", "cranes"]]
    np.testing.assert_array_equal(frame, [[nan, nan, nan], [0, 380, 1]])


def test_a_quay_that_holds_three_equal_ships_is_three_berths():
    rng = np.random.default_rng(0)
    ships = list(zip(rng.exponential(40, 300).cumsum().astype(int), rng.exponential(100, 300), strict=True))
    calls, berths = calls_of(ships, length_m=[150.5] * 300), Briefing(tuple(map(Berth, "ABC")))
    at_quay, at_berths = (simulate(calls, own, FirstComeFirstServed()) for own in (port(491.5, 20), berths))
    assert times(at_quay) == times(at_berths)
    assert metrics.port_metrics(at_quay, 0, 9000)["occupancy"] == pytest.approx(
        metrics.port_metrics(at_berths, 0, 9000)["occupancy"]
    )


def test_a_ship_that_waits_only_for_its_approach_berths_on_arrival():
    records = served_in(port(approach_min=30), [(0, 100), (10, 50)], length_m=[300, 300])
    assert records.start_min.tolist() == [30, 130]
    assert metrics.ship_metrics(records, np.ones(2, bool))["berthed_on_arrival"] == 0.5


class PublishingShortestFirst(ShortestFirst):
    def decide(self, view):
        decision = super().decide(view)
        plan = [Slot(ship, quay, view.now_min, view.now_min, *at) for ship, quay, *at in decision.starts]
        return decision._replace(plan=plan)


def test_the_plans_name_the_quay_only_for_a_ship_whose_room_goes_to_a_later_one():
    calls = calls_of([(0, 100), (1, 90), (2, 10), (3, 95)], length_m=[300] * 4)
    plans = simulate(calls, port(), PublishingShortestFirst(), keep_plans=True).plan_frame()
    passed_over = plans[plans["free_berth"] != ""]
    assert passed_over[["time_h", "call", "free_berth"]].values.tolist() == [[100 / 60, "s1", "Q"]]
