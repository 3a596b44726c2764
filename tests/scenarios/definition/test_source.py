import pytest

import berthwise
from scenarios.definition.overrides import parse_setting, parse_variation
from terminal.errors import InputError
from tests.scenarios.quays import case_of, queue, write_log

TEXT = """format = 1
days = 30
berths = [
  { name = "Süd", length_m = 300 },
  { name = 51, speed = 0.5, length_m = 200 },
]

[[ship_classes]]
name = "feeder"
length_m = [100, 250]
handling_hours = { distribution = "lognormal", mean = 10, cv = 0.3 }

[arrivals]
occupancy = 0.8
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "quay.toml").write_text(TEXT, encoding="utf-8")
    return tmp_path / "quay.toml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("occupancy", "ocupancy", "line 14: arrivals.ocupancy: unknown key. Did you mean 'occupancy'"),
        ("speed", "sped", "line 5: berths.51.sped: unknown key. Did you mean 'speed'"),
        (
            "mean = 10",
            "mean = -10",
            "line 11: ship_classes.feeder.handling_hours.mean: must be greater than 0",
        ),
        ("250]", "350]", r"line 8: ship_classes.feeder: its largest ships fit no berth \(length 350 m\)"),
        ("[100, 250]", "[250, 100]", "line 10: .*smaller number first"),
        (", cv = 0.3", "", "line 11: .*needs cv"),
        ("days = 30", "days = nan", "line 2: days: must be a finite number"),
        ("days = 30", "days = true", "line 2: days: true is not a valid value"),
        ("days = 30", "days = 30\nwarmup_days = 30", "line 3: warmup_days: must be less than the 30 days"),
        ("days = 30", "days = 30\nstart = 2027", "line 3: start: give a date"),
        ("format = 1", "format = 2\ntides = 1", "line 1: format: this Berthwise reads format 1, not 2"),
        ("format = 1", "", "format: this key is required"),
        ("51", '"Süd"', "the name 'Süd' is used 2 times"),
        ("0.8", "0.8\nper_day = 3", "arrivals: give either occupancy or per_day"),
        ("0.8", "0,8", r"not valid TOML.*line 14"),
        (
            "0.8",
            '0.8\n[[disruptions]]\nkind="outage"\nstart_day=1\nhours=1\nberths=["5"]',
            "line 19: .*no berth",
        ),
        ("days = 30", "days = 365000\nberth_count = 100", "the limit is 50,000,000"),
        ("occupancy = 0.8", "per_day = 1e6", "calls; the limit is 2,000,000"),
    ],
)
def test_a_mistake_gets_its_file_place_and_cause(file, old, new, message):
    file.write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"quay.toml.*{message}"):
        case_of(file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_saved_by_windows_reads_the_same(file, encoding):
    other = file.with_name("quay.toml.txt")
    other.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert case_of(other).scenario.berths == case_of(file).scenario.berths


def test_a_legacy_code_page_is_not_guessed(file):
    file.write_bytes(TEXT.encode("cp1252"))
    with pytest.raises(InputError, match="line 4: byte 0xFC is not UTF-8"):
        case_of(file)


def test_occupancy_sets_the_rate_from_the_listed_berths(file):
    # 0.8 * (1 + 0.5) berths / 10 h
    assert case_of(file).calls_per_day == pytest.approx(2.88)
    more = case_of(file, {"berths": 4})
    assert [berth.name for berth in more.scenario.quay()] == ["Süd", "51", "51+1", "51+2"]
    assert more.calls_per_day == pytest.approx(2.88)


def test_keys_reach_list_items_by_name_or_position(file):
    changes = {"berths.51.speed": 2, "berths.0.depth_m": 9, "arrivals.per_day": 3, "terms.weight": 2}
    scenario = case_of(file, changes).scenario
    assert (scenario.berths[1].speed, scenario.berths[0].depth_m, scenario.terms.weight) == (2, 9, 2)
    assert scenario.generated_per_day() == 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arrivals.occupancy": -1}, "with arrivals.occupancy=-1: arrivals.occupancy: must be greater"),
        ({"arival.occupancy": 1}, "Did you mean 'arrivals'"),
        ({"ship_classes.feder.share": 1}, "Did you mean 'feeder'"),
        ({"days.more": 1}, "days is a value"),
        ({"disruptions.0.hours": 1}, "lists none"),
    ],
)
def test_a_bad_change_is_blamed_not_the_file(file, changes, message):
    with pytest.raises(InputError, match=message):
        case_of(file, changes)


def test_values_on_the_command_line():
    assert parse_setting("arrivals.pattern=liner") == ("arrivals.pattern", "liner")
    assert parse_setting("a.length_m = [1, 2.5]") == ("a.length_m", [1, 2.5])
    assert parse_variation("k=poisson, liner") == ("k", ["poisson", "liner"])
    assert parse_variation("k=0,auto,.5") == ("k", [0, "auto", 0.5])
    assert parse_variation("k=[1,2],[3,4]") == ("k", [[1, 2], [3, 4]])
    for text in ("k", "k=", "=1", "k=a,,b"):
        with pytest.raises(InputError, match="write KEY=A,B,C"):
            parse_variation(text)


def test_a_key_without_effect_is_pointed_out():
    assert case_of(queue(), {"arrivals.k": 5}).warnings == (
        "arrivals.k has no effect on the pattern 'poisson'.",
    )


def test_a_logged_ship_that_fits_no_berth_is_named_with_its_line(tmp_path):
    with pytest.raises(InputError, match=r"log.csv, line 2: .*Ship 0 \(length 150 m\) fits no berth"):
        case_of(write_log(tmp_path), {"berths.A.length_m": 100})


@pytest.mark.parametrize("name", berthwise.list_scenarios())
def test_a_printed_built_in_is_the_same_scenario_and_raises_no_doubt(name, tmp_path):
    (tmp_path / "mine.toml").write_text(berthwise.scenario_text(name))
    case = case_of(tmp_path / "mine.toml")
    assert case.scenario == case_of(name).scenario
    assert not case.warnings


def test_a_misspelt_built_in():
    with pytest.raises(InputError, match="Did you mean 'liner-hub'"):
        case_of("linerhub")


@pytest.mark.parametrize(
    ("old", "new"),
    [("days = 30", 'days\N{NO-BREAK SPACE}= "30"\nwarmup_days = "0"'), ('"lognormal"', '"LogNormal "')],
)
def test_harmless_slips_read_the_same(file, old, new):
    expected = case_of(file).scenario
    file.write_text(TEXT.replace(old, new), encoding="utf-8")
    assert case_of(file).scenario == expected
