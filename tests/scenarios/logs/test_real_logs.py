"""The five public logs."""

import pandas as pd
import pytest

from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log
from scenarios.logs.quay.inference import infer_quay


@pytest.fixture
def real(shared):
    return lambda name, **options: read_log(shared / "data" / "call-logs" / name, log_options(**options))


def test_casablanca_agrees_call_by_call_with_the_clean_extract(real, shared):
    log = real("casablanca-export.csv", where=["Type Navire=PORTE CONTENEUR"])
    assert log.counts["rows"] - log.counts["filtered"] == 5132
    times = ["arrival", "berthed", "departed"]
    clean = pd.read_csv(shared / "scenarios" / "casablanca-2024.csv", dtype={"berth": str}, parse_dates=times)
    clean["vessel"] = clean["vessel"].str.strip()
    ours = clean[["vessel", "arrival"]].merge(log.calls, how="left", validate="one_to_one")
    columns = ["vessel", *times, "berth", "length_m", "draft_m"]
    assert len(clean) == 1105
    pd.testing.assert_frame_equal(ours[columns], clean[columns], check_dtype=False)


def test_casablancas_thirteen_berth_numbers_are_six_berths(shared):
    quay = infer_quay(read_log(shared / "scenarios" / "casablanca-2024.csv", log_options()))
    assert [berth["name"] for berth in quay.berths] == ["51", "54", "71", "74", "80", "83"]


@pytest.mark.parametrize("mapping", [{}, {"call": ""}, {"arrival": "ETADIA+ETAHORA", "berthed": "ETA"}])
def test_barcelonas_container_rows_are_704_calls(real, mapping):
    log = real("barcelona-2023.csv", where=["VAIXELLTIPUS=Portacontenidors"], map=mapping)
    assert log.counts == {"rows": 3246, "calls": 704, "filtered": 3246 - 837, "merged": 133, "rejected": 0}
    assert any("'90A' looks like an anchorage" in warning for warning in log.warnings)


def test_barcelonas_local_times_agree_with_its_utc_columns_across_the_clock_change(real):
    local = real("barcelona-2023.csv", timezone="Europe/Madrid").calls
    utc = real(
        "barcelona-2023.csv", map=["arrival=ETAUTC", "departed=ETDUTC"], timezone="Europe/Madrid"
    ).calls
    pd.testing.assert_frame_equal(local, utc)
    assert not local.equals(real("barcelona-2023.csv").calls)


def test_busans_stays_equal_its_own_column_of_minutes(real, shared):
    log = real("busan-2024.xlsx")
    minutes = pd.read_excel(shared / "data" / "call-logs" / "busan-2024.xlsx", engine="calamine")[
        "작업소요시간"
    ]
    assert (log.calls.sort_values("line")["handling_hours"] * 60).round().tolist() == minutes.tolist()
    assert len(log.calls) == 839 and set(log.calls["berth"]) == {"1", "2", "3"}


def test_the_schedules(real):
    busan = real("busan-schedule.csv")
    assert len(busan.calls) == 92 and set(busan.calls["berth"]) == {"T1", "T2", "T3"}
    virginia = real("virginia-schedule.csv")
    assert virginia.counts["rows"] == 186
    assert virginia.calls["arrival"][0] == pd.Timestamp("2026-08-11 06:00")
    assert len({berth["terminal"] for berth in infer_quay(virginia).berths}) == 4
