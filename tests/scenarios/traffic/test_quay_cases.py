import numpy as np
import pytest

from terminal.errors import InputError
from tests.scenarios.quays import case_of, crane_quay

TIDE = {"mean_level_m": 2, "spring_range_m": 4, "neap_range_m": 2}
LOG = """vessel,arrival,berthed,departed,terminal,berth,class,length_m,draft_m
Anna,2025-03-01 01:00,2025-03-01 02:00,2025-03-01 12:00,North,1,small,100,8
Berit,2025-03-02 01:00,2025-03-02 02:00,2025-03-02 12:00,North,2,big,300,12
Carla,2025-03-03 01:00,2025-03-03 02:00,2025-03-03 12:00,South,3,big,340,11
Berit,2025-03-04 01:00,2025-03-04 02:00,2025-03-04 12:00,South,3,big,,11
Dora,2025-03-05 01:00,2025-03-05 02:00,2025-03-05 12:00,South,3,big,,11
Edda,2025-03-06 01:00,2025-03-06 02:00,2025-03-06 12:00,South,3,other,,11
"""


@pytest.fixture
def logged(tmp_path):
    (tmp_path / "log.csv").write_text(LOG)
    return {"quays": [{"name": "Q", "length_m": 700}], "calls": {"file": str(tmp_path / "log.csv")}}


@pytest.mark.parametrize("pattern", ["poisson", "erlang", "liner", "bunched", "seasonal", "surge"])
def test_changing_a_quay_or_its_channel_keeps_the_ships(pattern):
    def ships(changes):
        calls = case_of("container-quay", {"arrivals.pattern": pattern, "days": 30} | changes).draw(0).calls
        return np.array([calls.arrival_min, calls.length_m, calls.estimate_min, calls.crane_work.moves])

    quay = {"length_m": 1300, "cranes": 14, "crane_moves_per_hour": 35, "depths.0.depth_m": 14}
    changes = {f"quays.Main.{key}": value for key, value in quay.items()} | {"port.channel_depth_m": 17}
    assert ships({}).shape[1] > 50 and np.array_equal(ships({}), ships(changes))


def test_a_disruption_strikes_a_stretch_some_cranes_or_everything():
    once = {"start_day": 1, "hours": 5}
    spells = [
        {"kind": "outage", "cranes": 2, **once},
        {"kind": "outage", "from_m": 100, "berths": ["Main"], **once},
        {"kind": "closure", **once},
    ]
    drawn = case_of(crane_quay(berths=[{"name": "B"}], disruptions=spells)).draw(0).disruptions
    assert {(spell.kind, spell.berths, spell.from_m, spell.cranes) for spell in drawn} == {
        ("outage", (1,), None, 2),
        ("outage", (1,), 100, 0),
        ("closure", (0, 1), None, 0),
    }


@pytest.mark.parametrize(
    ("port", "tide", "cause"),
    [
        ({"channel_depth_m": 8.5}, None, r"the channel has 8.5 m and no \[tide\]"),
        ({"channel_depth_m": 4.5}, TIDE, "8.50 m at the highest tide"),
        ({"channel_depth_m": 5.2, "approach_hours": 4}, TIDE, "never has for the 4 h of the approach"),
    ],
)
def test_a_class_that_never_has_water_is_refused(port, tide, cause):
    with pytest.raises(InputError, match=f"ship_classes.ship never has enough water: .*{cause}"):
        case_of(crane_quay(port=port, tide=tide))


def test_another_tide_table_under_the_same_name_is_another_case(tmp_path):
    def digest(high_m):
        times = np.datetime64("2027-01-01T00:00") + np.arange(0, 24 * 90) * np.timedelta64(1, "h")
        heights = high_m * (1 + np.cos(np.arange(len(times)) / 2)) / 2
        rows = [f"{time},{height:.2f}" for time, height in zip(times, heights, strict=True)]
        (tmp_path / "tide.csv").write_text("\n".join(["time,height", *rows]))
        tide = {"file": str(tmp_path / "tide.csv"), "unit": "m", "datum_m": 0, "timezone": "UTC"}
        return case_of(crane_quay(port={"channel_depth_m": 8}, tide=tide)).digest

    assert digest(3) == digest(3) != digest(4)


def test_logged_ships_lie_at_the_listed_quay_and_all_have_a_length(logged):
    case = case_of(logged)
    assert not case.briefing.berths and set(case.log.terminal) == {""}
    # Berit's own length, the median of the big ships, and the median of all.
    assert case.log.length_m.tolist() == [100, 300, 340, 300, 320, 300]
    assert any("no length for 3 calls" in warning for warning in case.warnings)


def test_a_terminal_binds_logged_ships_if_the_scenario_names_it(logged):
    case = case_of(logged, {"quays.Q.terminal": "North"})
    assert case.log.terminal.tolist() == ["North"] * 2 + [""] * 4


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"quays.Q.length_m": 330}, r"line 4: .*Carla \(length 340 m, draft 11 m\) fits no quay"),
        ({"quays.Q.cranes": 2, "ship_classes": [{"name": "big", "cranes": 3}]}, "line 3: .*fits no quay"),
        ({"port.channel_depth_m": 11.5}, "of Berit never has enough water"),
        ({"calls.map": {"length_m": ""}}, "the log gives no lengths"),
    ],
)
def test_a_logged_ship_that_cannot_be_served_is_named(logged, changes, message):
    with pytest.raises(InputError, match=message):
        case_of(logged, changes)
