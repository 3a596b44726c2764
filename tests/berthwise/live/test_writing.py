from datetime import datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from berthwise.live.judging import describe
from berthwise.live.port import Port
from berthwise.live.situation import Situation
from berthwise.live.state import State
from berthwise.live.writing import plan_csv
from scenarios.definition.call_log import LogOptions
from scenarios.library.lookup import open_source
from scenarios.line_ups.port_calls import EventLinks, PortCall
from scenarios.line_ups.reading import read_line_ups

NOW = datetime(2026, 3, 14, 12)
QUAY = {"name": "=Q; 1", "length_m": 2000, "cranes": 8}
PORT = Port(open_source({"berths": [{"name": "T1 (S)", "terminal": "East"}], "quays": [QUAY]}))
NAMES = st.sampled_from(
    ["=1+1", "'=x", "-", "NA", "007", " a  b ", 'a,"b";', "a\nb", "신선대", "@x", "A #2", "A", "a"]
)
TIMES = st.integers(-3000, 3000).map(lambda minutes: NOW + timedelta(minutes=minutes))


@st.composite
def port_calls(draw):
    def maybe(values):
        return draw(st.none() | values)

    stage = draw(st.sampled_from(["due", "due", "berthed", "sailed", "cancelled"]))
    berth = maybe(st.sampled_from([place.name for place in PORT.places]))
    return PortCall(
        call=draw(NAMES),
        vessel=maybe(NAMES) or "",
        ship_class=maybe(NAMES) or "",
        terminal=draw(st.sampled_from(["", "East"])),
        imo=draw(st.sampled_from(["", "9074729"])),
        arrival=draw(TIMES),
        has_eta=draw(st.booleans()),
        handling_hours=draw(st.floats(0.01, 100) | st.just(1.234)),
        length_m=draw(st.floats(20, 600)),
        draft_m=maybe(st.floats(1, 20)),
        weight=maybe(st.floats(0.1, 10)),
        moves=maybe(st.floats(0, 5000) | st.just(1.234)),
        most_cranes=maybe(st.integers(1, 8)),
        latest_departure=maybe(TIMES),
        berth=berth,
        from_m=maybe(st.floats(0, 1500)) if berth == QUAY["name"] else None,
        cranes=maybe(st.integers(0, 8)) if berth == QUAY["name"] else None,
        start=maybe(TIMES),
        end=maybe(TIMES),
        locked=draw(st.booleans()),
        berthed=stage in ("berthed", "sailed"),
        sailed=stage == "sailed",
        cancelled=stage == "cancelled",
        dcsa=maybe(st.just(EventLinks(name="a", answers=(("BERTH", "ARRI", "s", "e"),), updated=1.5))),
    )


def read_back(calls, path, now=NOW):
    path.write_bytes(plan_csv(describe(Situation(PORT, State(calls=tuple(calls)), NOW))).encode())
    return read_line_ups([path], LogOptions(), PORT.scenario, now)


@settings(max_examples=25)
@given(calls=st.lists(port_calls(), min_size=1, max_size=5, unique_by=lambda call: call.call))
def test_a_written_plan_reads_back_as_the_same_calls(tmp_path_factory, calls):
    again = read_back(calls, tmp_path_factory.getbasetemp() / "plan.csv")
    expected = {call.call: call for call in calls}
    for own in describe(Situation(PORT, State(calls=tuple(calls)), NOW)).calls:
        if own.berth and (own.locked or own.state == "alongside"):
            expected[own.call] = expected[own.call].changed(end=own.end, cranes=own.cranes)
    assert {call.call: call for call in again} == expected


def test_read_later_a_plan_is_taken_to_have_been_followed(tmp_path):
    told = {"berth": "T1 (S)", "start": NOW, "end": NOW + timedelta(hours=5)}
    calls, path = [PortCall(call="=A", arrival=NOW, handling_hours=5, **told)], tmp_path / "plan.csv"
    later = [read_back(calls, path, NOW + timedelta(hours=hours))[0] for hours in (0, 1, 5)]
    assert [(call.berthed, call.sailed) for call in later] == [(False, False), (True, False), (True, True)]
    assert "\n'=A," in path.read_text()


def test_a_ship_alongside_sails_when_the_plan_said_although_the_line_up_gave_no_departure(tmp_path):
    lying = PortCall(call="A", arrival=NOW, handling_hours=5, berth="T1 (S)", start=NOW, berthed=True)
    assert read_back([lying], tmp_path / "plan.csv", NOW + timedelta(hours=6))[0].sailed
