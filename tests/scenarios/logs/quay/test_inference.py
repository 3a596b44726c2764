import numpy as np
import pandas as pd
import pytest

from scenarios.logs.quay.halves import separate_queues
from scenarios.logs.quay.inference import infer_quay
from terminal.errors import InputError


def served(berths, *, calls=600, occupancy=0.7, seed=1, prefix="S"):
    """A log of first come, first served. `berths` gives the longest ship of each."""
    rng = np.random.default_rng(seed)
    free = dict.fromkeys(berths, 0.0)
    rows = []
    for arrival in np.cumsum(rng.exponential(20 / len(berths) / occupancy, calls)):
        number = rng.integers(30)
        length = min(100 + 10 * number, max(berths.values()))
        berth = min(
            (name for name in berths if berths[name] >= length), key=lambda name: max(free[name], arrival)
        )
        start = max(free[berth], arrival)
        free[berth] = start + rng.gamma(8, 20 / 8)
        rows.append((f"{prefix}{number}", arrival, start, free[berth], berth, length))
    log = pd.DataFrame(rows, columns=["vessel", "arrival", "berthed", "departed", "berth", "length_m"])
    for name in ("arrival", "berthed", "departed"):
        log[name] = pd.Timestamp("2024-01-01") + pd.to_timedelta((log[name] * 60).round(), unit="min")
    return log.assign(call=[f"{prefix}{row}" for row in log.index])


@pytest.fixture
def quay_of(read):
    def quay_of(frame):
        quay = infer_quay(read(frame if isinstance(frame, str) else frame.to_csv(index=False)))
        for ship in quay.calls.drop_duplicates(["length_m", "draft_m", "terminal"]).itertuples():
            assert any(
                not (
                    ship.length_m > berth.get("length_m", np.inf)
                    or ship.draft_m > berth.get("depth_m", np.inf)
                )
                and ship.terminal in ("", berth.get("terminal"))
                for berth in quay.berths
            )
        return quay

    return quay_of


def names(quay):
    return [berth["name"] for berth in quay.berths]


THREE = {"B1": 400, "B2": 400, "B10": 400}


def test_berths_and_their_limits_are_recovered(quay_of):
    quay = quay_of(served(THREE | {"B10": 250}))
    assert quay.berths == [
        {"name": "B1", "length_m": 390},
        {"name": "B2", "length_m": 390},
        {"name": "B10", "length_m": 250},
    ]
    assert "B10 (250 m long)" in quay.assumptions[0]
    assert not quay.warnings


def test_a_short_log_sets_no_limit_by_chance(quay_of):
    log = served(THREE, calls=12)
    assert {berth["length_m"] for berth in quay_of(log).berths} == {log["length_m"].max()}


@pytest.mark.parametrize("occupancy", [0.4, 0.9])
def test_without_a_berth_column_the_ships_lying_at_once_give_the_number(quay_of, occupancy):
    assert names(quay_of(served(THREE, occupancy=occupancy).drop(columns="berth"))) == [
        "berth #1",
        "berth #2",
        "berth #3",
    ]


def test_blank_berths_add_none(quay_of):
    log = served(THREE)
    assert names(quay_of(log.assign(berth=log["berth"].where(log.index % 3 > 0, "")))) == ["B1", "B2", "B10"]


def test_a_long_quay_counts_as_several_berths_with_a_warning(quay_of):
    quay = quay_of(served(THREE).assign(berth="North"))
    assert names(quay) == ["North", "North #2", "North #3"]
    assert "two ships at one berth at once" in quay.warnings[0]


def test_a_seldom_used_berth_is_left_out_but_its_outsize_ship_still_fits(quay_of):
    log = served({"B1": 300, "B2": 200})
    log.loc[[100, 300], ["berth", "length_m"]] = ["Spare", 450]
    quay = quay_of(log)
    assert names(quay) == ["B1", "B2"]
    assert any("seldom used: 'Spare'" in text for text in quay.assumptions)


def test_one_overlap_is_a_warning_and_not_a_berth(quay_of):
    quay = quay_of("""
        vessel,berth,berthed,departed
        A,1,2024-03-01 00:00,2024-03-01 20:00
        B,1,2024-03-01 10:00,2024-03-02 10:00
        C,1,2024-03-02 10:00,2024-03-02 20:00
    """)
    assert names(quay) == ["1"]
    assert "1 overlap" in quay.warnings[0] and "'A' (line 2) and 'B' (line 3) at '1'" in quay.warnings[0]


def test_terminals_are_inferred_from_where_ships_return(quay_of):
    east, west = served({"1": 400, "2": 400}, prefix="E"), served({"3": 400, "4": 400}, seed=2, prefix="W")
    quay = quay_of(pd.concat([east, west]))
    first, second, third, fourth = (berth["terminal"] for berth in quay.berths)
    assert first == second != third == fourth
    assert set(quay.calls.loc[quay.calls["vessel"].str.startswith("E"), "terminal"]) == {first}


def test_terminals_may_share_berth_names_and_blank_terminals_are_filled(quay_of):
    east = served({"1": 400, "2": 400}, prefix="E").assign(terminal="East")
    west = served({"1": 400}, seed=2, prefix="W").assign(terminal="West")
    east.loc[east["berth"].eq("2").idxmax(), "terminal"] = ""
    quay = quay_of(pd.concat([east, west]))
    assert names(quay) == ["East 1", "2", "West 1"]
    assert not quay.warnings


def test_with_neither_berths_nor_berthing_times_the_number_is_called_a_guess(quay_of):
    log = served(THREE, occupancy=0.6)[["call", "vessel", "arrival"]].assign(handling_hours=20)
    quay = quay_of(log)
    assert len(quay.berths) == 3
    assert "guess" in quay.warnings[0]


def test_short_overlaps_add_no_berth(quay_of):
    log = served({"P1": 400}, calls=12, occupancy=1.3)
    log.loc[::3, "departed"] += pd.Timedelta(hours=2)
    quay = quay_of(log)
    assert names(quay) == ["P1"] and "two ships at one berth" in quay.warnings[0]


def test_a_rare_double_berthing_adds_no_berth_however_busy_the_others_are(quay_of):
    log = served({"1": 400, "2": 400}, occupancy=0.95)
    extra = log.iloc[::40].assign(vessel="Barge", call=lambda calls: calls["call"] + "b")
    assert names(quay_of(pd.concat([log, extra.assign(arrival=extra["berthed"])]))) == ["1", "2"]


def test_two_queues_are_two_terminals_though_ships_move_between_them(quay_of):
    east, west = served({"1": 400, "2": 400}, prefix="E"), served({"3": 400, "4": 400}, seed=2, prefix="W")
    for log, other in ((east, "W"), (west, "E")):
        log.loc[::5, "vessel"] = other + log["vessel"].str[1:]
    quay = quay_of(pd.concat([east, west]))
    first, second, third, fourth = (berth["terminal"] for berth in quay.berths)
    assert first == second != third == fourth


def test_one_queue_is_not_halved_though_large_ships_keep_to_the_long_berths(quay_of):
    calls = quay_of(served({"3": 220, "4": 220, "1": 400, "2": 400}, calls=1500)).calls
    assert separate_queues(calls, list("1234")) == [list("1234")]


def test_a_whole_river_is_refused_in_a_sentence(quay_of):
    rows = [f"Skiff {n},2024-03-14 06:00,2024-03-16 06:00" for n in range(600)]
    with pytest.raises(InputError, match=r"berths to hold these ships.*arrival=ATA.*--where"):
        quay_of("\n".join(["Vessel,ATA,ATD", *rows]))
