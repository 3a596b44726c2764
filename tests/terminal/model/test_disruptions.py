import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.model.berths import Berth
from terminal.model.disruptions import Calendar, Disruption
from terminal.policies.dispatch import ShortestFirst
from tests.terminal.by_hand import Spy, served


def disruption(kind, start, end, notice=None, factor=1.0, berths=(0,)):
    return Disruption(kind, start, end, berths, start if notice is None else notice, factor)


@pytest.mark.parametrize(
    ("disruption", "starts", "ends"),
    [
        (disruption("outage", 50, 200), [0, 250], [250, 260]),  # work stops, and the ship stays
        (disruption("closure", 50, 200), [0, 200], [200, 210]),  # done at 100, but cannot sail
        (disruption("closure", 50, 80), [0, 100], [100, 110]),  # work goes on
        (disruption("slowdown", 50, 400, factor=0.5), [0, 150], [150, 170]),
        (disruption("outage", 100, 300), [0, 300], [100, 310]),  # may sail, but nobody may berth
    ],
)
def test_what_each_kind_does_to_two_ships(disruption, starts, ends):
    records = served([(0, 100), (10, 10)], disruptions=[disruption])
    assert (records.start_min.tolist(), records.end_min.tolist()) == (starts, ends)


def test_a_disruption_is_known_from_its_notice_and_triggers_epochs():
    spy = Spy()
    served([(0, 300), (1, 10)], policy=spy, disruptions=[disruption("outage", 100, 150, notice=70)])
    seen = {view.now_min: (len(view.disruptions), view.berths[0].free_at_min) for view in spy.views}
    assert [seen[minute] for minute in (1, 70, 100, 150)] == [(0, 300), (1, 350), (1, 350), (0, 350)]


@pytest.mark.parametrize(("notice", "berth"), [(0, 1), (50, 0)])
def test_spt_avoids_an_outage_only_if_it_is_announced(notice, berth):
    berths = [Berth("fast"), Berth("slow", 0.8)]
    records = served([(0, 100)], berths, ShortestFirst(), [disruption("outage", 50, 500, notice)])
    assert records.berth.tolist() == [berth]


disruption_lists = st.lists(
    st.builds(
        lambda kind, start, length, factor, berths: disruption(
            kind, start, start + length, None, factor, berths
        ),
        st.sampled_from(["outage", "closure", "slowdown"]),
        st.integers(0, 300),
        st.integers(1, 100),
        st.sampled_from([0.1, 0.3, 0.5]),
        st.sampled_from([(0,), (1,), (0, 1)]),
    ),
    max_size=6,
)


@given(disruption_lists, st.integers(0, 300), st.integers(1, 100))
def test_the_calendar_agrees_with_counting_minute_by_minute(disruptions, start, work):
    now, left = start, work
    while True:
        active = [d for d in disruptions if 0 in d.berths and d.start_min <= now < d.end_min]
        if left < 1e-9 and not any(d.kind == "closure" for d in active):
            break
        pace = 1.0
        for d in active:
            pace *= {"outage": 0, "closure": 1, "slowdown": d.factor}[d.kind]
        now, left = now + 1, left - pace
    assert Calendar(disruptions).departure(0, start, work) == now


@given(disruption_lists, st.lists(st.tuples(st.integers(0, 300), st.integers(1, 80)), max_size=12))
def test_every_ship_is_served_and_audited_under_any_disruptions(disruptions, ships):
    records = served(sorted(ships), [Berth("A"), Berth("B", 0.7)], Spy(), disruptions)
    assert (records.end_min > records.start_min).sum() == len(ships)
