import math

import pandas as pd
import pytest

from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log
from scenarios.logs.calls.writing import write_log


def log_of(headers, *cells):
    rows = [f"S{n};2025-05-{n + 1:02} 06:00;2025-05-{n + 1:02} 18:00;{row}" for n, row in enumerate(cells)]
    return "\n".join([f"Vessel;ATB;ATD;{headers}", *rows])


@pytest.mark.parametrize(
    ("headers", "cells", "spacing"),
    [
        ("from_m;to_m", "1000;1200", None),
        ("Bow position (m);Stern position (m)", "1,200;1,000", None),
        ("Metre marks", "1200 - 1000 m", None),
        ("f;e;LOA", "1000;1200;190", None),
        ("from_m;LOA", "1000;200", None),
        ("from_m (m);LOA", "1000;200", None),
        ("Bollard from;Bollard to", "B50;B60", 20),
        ("Cabeços", "60/50", 20),
        ("Bow;Stern;LOA", "50;60;190", 20),
        ("Modules", "21-24", 50),
    ],
)
def test_positions(read, headers, cells, spacing):
    call = read(log_of(headers, cells), spacing_m=spacing).calls.iloc[0]
    assert (call["from_m"], call["to_m"]) == (1000, 1200)


def test_numbers_that_span_no_ship_are_no_positions(read):
    assert read(log_of("From;To;LOA", "3;9000;190")).calls["from_m"].isna().all()


def test_a_spacing_is_estimated_from_the_lengths_or_asked_for(read):
    rows = [f"{length};3-{3 + math.ceil((length + 20) / 25)}" for length in range(100, 400, 11)]
    log = read(log_of("LOA;Bollards", *rows))
    assert set(log.calls["from_m"]) == {75} and "25 m apart" in log.notes[2]
    few = read(log_of("LOA;Bollards", *rows[:3]))
    assert few.calls["from_m"].isna().all() and "--spacing-m" in few.warnings[0]


@pytest.mark.parametrize(
    ("headers", "cells", "moves", "cranes"),
    [
        ("Total moves;Discharge;Load;Cranes", "1,250;1;2;3", 1250, 3),
        ("Discharge;Load;Restows;QC", "700;500;50;QC1, QC4", 1250, 2),
        ("양하;적하", "1250;0", 1250, 0),
        ("Discharge;Load;Move", "41250.5;30000;IN", 0, 0),
    ],
)
def test_moves_and_cranes(read, headers, cells, moves, cranes):
    assert read(log_of(headers, cells)).calls[["moves", "cranes"]].fillna(0).iloc[0].tolist() == [
        moves,
        cranes,
    ]


def test_the_clean_log_holds_them_only_if_there_are_any(read, tmp_path):
    out = tmp_path / "clean.csv"
    log = read(log_of("from_m;to_m;moves;cranes", "0;200;900;2", ";;;"))
    write_log(log, out)
    pd.testing.assert_frame_equal(read_log(out, log_options()).calls, log.calls)
    write_log(read(log_of("LOA", "200")), out)
    assert out.read_text().splitlines()[0].endswith(",latest_departure")
