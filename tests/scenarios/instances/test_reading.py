import json

import pytest

from optimizer.berths.problem import FORBIDDEN, NEVER
from scenarios.instances.reading import read_instance
from terminal.errors import InputError

CORDEAU = "3 2\n4 0 6\n5 7 0\n1 90\n2 80\n0 3 8\n50 60 70\n"
KRAMER = "3\n2\n0 3 8\n1 2\n4 5\n99999 7\n6 99999\n90 80\n50 60 70\n"
TOML = """
[[berths]]
name = "North"
opens = 1
[[berths]]
name = "South"
closes = 80
[[ships]]
name = "Aurora"
arrival = 0
handling = { North = 4, South = 5 }
[[ships]]
name = "Borealis"
arrival = 3
handling = 7
berths = ["South"]
latest_departure = 60
weight = 2.5
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "quay").write_bytes(text.encode(encoding))
        return read_instance(tmp_path / "quay")

    return read


@pytest.mark.parametrize(
    "text",
    [
        CORDEAU,
        KRAMER,
        KRAMER + "1 1 1",
        KRAMER.replace("3\n2", "3 2", 1),
        CORDEAU.replace("3 2", "3\n2", 1),
        CORDEAU.replace("\n", " \r\n\r\n"),
        KRAMER.replace(" ", "\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_both_benchmark_layouts_give_the_same_problem(read, text, encoding):
    problem = read(text, encoding).problem
    assert problem.handling.tolist() == [[4, 5], [FORBIDDEN, 7], [6, FORBIDDEN]]
    assert (problem.arrival.tolist(), problem.latest.tolist()) == ([0, 3, 8], [50, 60, 70])
    assert (problem.opens.tolist(), problem.closes.tolist()) == ([1, 2], [90, 80])


def test_kramer_weights_are_read(read):
    assert read(KRAMER + "1 2 3").problem.weight.tolist() == [1, 2, 3]


def test_a_planners_file_has_names_and_defaults(read):
    instance = read(TOML)
    problem = instance.problem
    assert (instance.ships, instance.berths) == (["Aurora", "Borealis"], ["North", "South"])
    assert problem.handling.tolist() == [[4, 5], [FORBIDDEN, 7]]
    assert (problem.opens.tolist(), problem.closes.tolist()) == ([1, 0], [NEVER, 80])
    assert (problem.latest.tolist(), problem.weight.tolist()) == ([NEVER, 60], [1, 2.5])


def test_dates_become_minutes_from_midnight(read):
    ships = [
        {"name": "A", "arrival": "2025-03-02T01:00+01:00", "handling_hours": 1.5},
        {"name": "B", "arrival": "2025-03-01T21:30Z", "handling_hours": 2},
    ]
    instance = read(json.dumps({"berths": [{"name": 1}], "ships": ships}))
    assert instance.time_zero.isoformat() == "2025-03-01T00:00:00+01:00"
    assert instance.problem.arrival.tolist() == [25 * 60, 22 * 60 + 30]
    assert instance.problem.handling.tolist() == [[90], [120]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("vessel,arrival\nA,1", "not a berth allocation problem"),
        (CORDEAU[:-4], "line 7: the file ends early, after 2 of the 3 numbers for latest departures"),
        (KRAMER[:20], "line 6: the file ends early, after 3 of the 6 numbers for handling times"),
        (KRAMER + "1", "1 of the 3 numbers for weights"),
        (CORDEAU + "1 1 1 1", "line 8: 4 numbers too many"),
        ("99999999999 99999999999\n1", "ends early"),
        (CORDEAU.replace("4", "4.5"), "line 2: '4.5' is not a whole number"),
        (CORDEAU.replace("4", "-4"), "line 2: -4 is negative"),
        (CORDEAU.replace("5 7", "5 0"), "ship 1 fits no berth"),
        (CORDEAU.replace("\n", " "), "cannot tell the layout"),
        (TOML.replace("weight", "wieght"), "ship 'Borealis': unknown key 'wieght'. Did you mean 'weight'"),
        (TOML.replace('["South"]', '["Suoth"]'), "unknown berth 'Suoth'. Did you mean 'South'"),
        (TOML.replace('["South"]', "[]"), "ship 'Borealis': it fits no berth"),
        (TOML.replace("= 7", "= -1"), "'handling' must be a number from 0 up"),
        (TOML.replace("= 7", "= 7.5"), "'handling' must be a whole number"),
        (TOML.replace("= 2.5", "= nan"), "'weight' must be a number"),
        (TOML.replace("Borealis", "Aurora"), "another ship has this name"),
        (TOML.replace("arrival = 3", ""), "'arrival' is missing"),
        (TOML.replace("arrival = 0", "arrival = 2025-03-01T06:00:00"), "'arrival' must be a date"),
        (TOML.replace("= 60", "= = 60"), "not valid TOML.*line 17"),
        ("format = 2" + TOML, "format 2"),
        ('{"ships": [], "ships": []}', "stands twice"),
        ('{"berths": [], "ships": [3]}', "ship 1: expected a table"),
    ],
)
def test_bad_files_get_the_place_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=f"quay.*{message}"):
        read(text)


def test_a_layout_that_the_lines_do_not_bear_out_is_named(read):
    assert read(CORDEAU).name == read(KRAMER).name == "quay"
    assert read(KRAMER.replace(" ", "\n")).name == "quay, assumed to be in Kramer's layout"
    with pytest.raises(InputError, match=r"Cordeau's, with 18 numbers, and Kramer's.*has 22.*TOML or JSON"):
        read(CORDEAU + "1 1 1 1")
