import pytest

from terminal.errors import InputError

ROW = "\nALPHA;2024-03-25 06:00;2024-03-25 08:00;2024-03-25 20:00;B1;200\n"


@pytest.mark.parametrize(
    "header",
    [
        " Vessel Name ;ATA;ATB;ATD;Berth No.;LOA (m)",
        "SHIP_NAME;ANCHORAGE_DT;BERTHING_DATE;SAILED_DT;WHARF;LENGTH_OVERALL",
        "vesselName;portArrival;berthStartTime;berthEndTime;berthName;loa",
        "Name of Vessel;Actual Time of Arrival (ATA);All Fast;Deberthing;Berth #;Length [m]",
        "Ship;ATA Pilot Station;ATA Berth;ATD Berth;Berth;L.O.A.",
        "Navire;Date d'arrivée;Accostage;Appareillage;Poste à quai;Longueur",
        "Buque;Fecha de llegada;Fecha de atraque;Fecha de desatraque;Muelle;Eslora",
        "Nome da Embarcação;Data Chegada;Data Atracação;Data Desatracação;Berço;Comprimento",
        "Schiffsname;Ankunftszeit;Anlegezeit;Abfahrtszeit;Liegeplatz;Länge",
        "선명;입항일시;접안(예정)일시;출항(예정)일시;선석;전장",
        "船名;到港时间;实际靠泊时间;实际离泊时间;泊位;船长",
    ],
)
def test_common_headers_are_recognised(read, header):
    log = read(header + ROW)
    call = log.calls.iloc[0]
    assert (call["vessel"], call["berth"], call["length_m"], call["handling_hours"]) == (
        "ALPHA",
        "B1",
        200,
        12,
    )
    assert (call["arrival"].hour, call["berthed"].hour) == (6, 8)
    assert header.split(";")[2] in log.notes[1]


def test_actual_times_beat_estimates_and_the_berth_beats_the_port(read):
    times = ",".join(f"2024-03-25 {hour}:00" for hour in range(10, 17))
    log = read(f"Vessel,ETA,ATA,ETB,ATB,Unberthed,ETD,ATD,Crane hours,Duration\nA,{times},1,1\n")
    assert log.mapping == {"vessel": "Vessel", "arrival": "ATA", "berthed": "ATB", "departed": "Unberthed"}


def test_cells_decide_what_a_header_leaves_open(read):
    log = read("Vessel,Arrival port,Arrival,ATB,Berth time,Berth\nA,Tanger,2024-03-25 06:00,,12:30,45001\n")
    assert log.mapping == {
        "vessel": "Vessel",
        "arrival": "Arrival",
        "handling_hours": "Berth time",
        "berth": "Berth",
    }
    assert log.calls["handling_hours"][0] == 12.5


def test_map_overrides_and_can_leave_a_field_unread(read):
    log = read("Vessel;ATA;ATB;ATD;Berth;LOA" + ROW, map=["arrival=atb", "berthed=ATB", "length_m="])
    assert log.calls["arrival"][0].hour == 8
    assert log.calls["length_m"].isna().all()


def test_a_missing_field_lists_the_headers_and_the_likeliest(read):
    text = "Bateau;Venu;Lié;Parti;Place;Taille" + ROW
    with pytest.raises(InputError) as refusal:
        read(text)
    for part in ("vessel=Bateau", "arrival=Venu", "departed=Parti", "'Lié', 'Parti', 'Place', 'Taille'"):
        assert part in str(refusal.value)
    log = read("A title\n" + text, map={"vessel": "Bateau", "arrival": "Venu", "departed": "Parti"})
    assert '--map "berthed=Lié"' in log.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"map": ["vesel=Vessel"]}, "Did you mean 'vessel'"),
        ({"map": ["vessel=Vesel"]}, "no column 'Vesel'. The likeliest is 'Vessel'"),
        ({"map": ["vessel"]}, "FIELD=HEADER"),
        ({"map": ["berth=Berth+LOA"]}, "only a date and a time"),
        ({"where": ["Bert=B1"]}, "The likeliest is 'Berth'"),
        ({"where": ["Berth=B9"]}, "Its values are 'B1'"),
        ({"date_order": "dmy"}, "--date-order dmy.*day-first"),
        ({"since": "2025-01-01"}, "keep nothing: arrivals run from 2024-03-25"),
        ({"since": "2025"}, "--since 2025"),
        ({"anchorage": "Z"}, "no row is at 'z'"),
    ],
)
def test_bad_options_are_explained(read, options, message):
    with pytest.raises(InputError, match=message):
        read("Vessel;ATA;ATB;ATD;Berth;LOA" + ROW, **options)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("handling_hours", ["12,5", "1.250,5", "2.500"], [12.5, 1250.5, 2500]),
        ("handling_hours", ["12.5", "1,250.5", "2,500"], [12.5, 1250.5, 2500]),
        ("handling_hours", ["1 250,5", "1,25E1", "1.125 h"], [1250.5, 12.5, 1125]),
        ("handling_hours", ["12:30", "1d 2h 30m", "90 min"], [12.5, 26.5, 1.5]),
        ("Handling (min)", ["90", "30", "2 h"], [1.5, 0.5, 2]),
    ],
)
def test_durations(read, header, cells, expected):
    rows = "".join(f"S{number};2024-03-25 06:00;{cell}\n" for number, cell in enumerate(cells))
    assert read(f"vessel;arrival;{header}\n{rows}").calls["handling_hours"].tolist() == expected


def test_an_open_comma_is_refused_until_the_mark_is_given(read):
    text = "vessel;arrival;handling_hours;draft\nA;2024-03-25 06:00;1,250;12,125\n"
    with pytest.raises(InputError, match=r"line 2: '1,250' .* --decimal comma"):
        read(text)
    assert read(text, decimal="comma").calls[["handling_hours", "draft_m"]].iloc[0].tolist() == [1.25, 12.125]


def test_sizes_in_feet_and_sizes_that_cannot_be(read):
    log = read("""
        vessel;arrival;handling_hours;LOA (ft);draft
        A;2024-03-25 06:00;5;1000;32'6"
        B;2024-03-25 07:00;5;200 m;0
        C;2024-03-25 08:00;5;-3;125
    """)
    assert log.calls[["length_m", "draft_m"]].fillna(0).to_numpy().tolist() == [
        [304.8, 9.906],
        [200, 0],
        [0, 0],
    ]
    assert [warning.split()[0] for warning in log.warnings] == ["length_m", "draft_m"]
