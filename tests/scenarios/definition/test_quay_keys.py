import pytest

from terminal.errors import InputError
from tests.scenarios.quays import case_of, crane_quay, queue

BERTH = [{"name": "B"}]
TWO_QUAYS = [{"name": "Main", "length_m": 500}, {"name": "Other", "length_m": 500}]


def outage(**keys):
    return {"disruptions": [{"kind": "outage", "start_day": 1, "hours": 5, **keys}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"quays.Main.depths.0.to_m": 990}, "to_m must rise along the quay, but 980 follows 990"),
        ({"quays.Main.depths.1.to_m": 900}, "ends at 900 m, and the quay at 980 m"),
        ({"quays.Main.length_m": "long"}, "length_m: must be a valid number"),
        ({"quays.Main.cranes": 2.5}, "cranes: must be a valid integer"),
        ({"quays.Mian.cranes": 2}, "there is no 'Mian'. Known: Main"),
        ({"quays": []}, "list at least one berth, or a quay"),
        ({"berths": [{"name": "Main"}]}, "the name 'Main' is used 2 times"),
        ({"berths": 3}, "no berths to count. Change quays.Main.length_m"),
        ({"ship_classes.ship.length_m": None}, "ship.length_m: a ship needs a length"),
        ({"ship_classes.ship.moves": None}, "required, unless the class has moves"),
        ({"ship_classes.ship.length_m": 601, "ship_classes.ship.draft_m": 11}, "fit no quay .length 601 m"),
        ({"ship_classes.ship.cranes": [9, 10]}, "needs 9 cranes, and no quay that holds it has more than 8"),
        (outage(berths=["Mian"]), "no berth or quay 'Mian'"),
        (outage(cranes=9), "the quay 'Main' has 8 cranes"),
        (outage(from_m=100, to_m=990), "to_m: the quay 'Main' ends at 980 m"),
        (outage(from_m=100, to_m=100), "to_m: must be more than from_m"),
        (outage(from_m=100, cranes=1), "either a stretch or cranes"),
        (outage(kind="closure", to_m=100), "a closure concerns the whole port"),
        (outage(to_m=100, berths=["B"]) | {"berths": BERTH}, "'B' is a berth"),
        (outage(to_m=100) | {"quays": TWO_QUAYS}, "say which quay"),
        (outage(cranes=1) | {"quays": [], "berths": BERTH}, r"there are no \[\[quays\]\]"),
    ],
)
def test_a_bad_combination_is_refused_with_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        case_of(crane_quay(), changes)


@pytest.mark.parametrize(
    ("changes", "depths"),
    [
        ({"length_m": 1200}, ((380, 10), (1200, 15))),
        ({"length_m": 380}, ((380, 10),)),
        ({"length_m": 300, "depths.1.depth_m": 16}, ((300, 10),)),
        ({"depths.0.depth_m": 11}, ((380, 11), (980, 15))),
        ({"depth_m": 12, "length_m": 1200}, ((1200, 12),)),
    ],
)
def test_a_quay_is_lengthened_and_dredged_by_its_keys(changes, depths):
    case = case_of(crane_quay(), {f"quays.Main.{key}": value for key, value in changes.items()})
    assert case.briefing.quays[0].depths == depths


def test_occupancy_is_the_share_of_the_scarcer_resource():
    def per_day(cranes, **more):
        tables = crane_quay(**more)
        tables["quays"][0]["cranes"] = cranes
        return case_of(tables).calls_per_day

    # A call takes 10 h, with 2 cranes and 200 of the 1,000 m that clearances make of the quay.
    assert per_day(8) == pytest.approx(0.5 * 4 * 24 / 10)
    assert per_day(20) == pytest.approx(0.5 * 5 * 24 / 10)
    at_berth_h = 360 / (30 * 2**0.9)
    assert per_day(8, berths=BERTH) == pytest.approx(0.5 * 24 * (4 / 10 + 1 / at_berth_h))


def test_a_quay_for_three_ships_gets_the_traffic_of_three_berths():
    quay = queue(0, quays=[{"name": "Q", "length_m": 3 * 200 + 2 * 15, "clearance_m": 15}])
    quay["ship_classes"][0]["length_m"] = 200
    assert case_of(quay).calls_per_day == pytest.approx(case_of(queue(3)).calls_per_day)


def test_a_class_with_moves_gets_cranes_by_its_length():
    changes = {"ship_classes.ship.cranes": None, "ship_classes.ship.length_m": [300, 400]}
    work = case_of(crane_quay(), changes).draw(0).calls.crane_work
    assert set(zip(*work, strict=True)) == {(360, 1, 5)}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"quays.Main.cranes": None}, "quays.Main.fixed_hours has no effect"),
        ({"ship_classes.ship.moves": None, "ship_classes.ship.handling_hours": 5}, "has no moves, so"),
        ({"ship_classes.ship.length_m": None, "berths": BERTH}, "lie at the berths only"),
        ({"ship_classes.ship.draft_m": None, "port.channel_depth_m": 5}, "No ship has a draft"),
    ],
)
def test_a_key_without_effect_gets_a_warning(changes, warning):
    assert not case_of(crane_quay()).warnings
    assert warning in " ".join(case_of(crane_quay(), changes).warnings)
