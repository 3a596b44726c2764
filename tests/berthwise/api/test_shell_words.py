import shlex
import subprocess
import sys

import pytest

import berthwise
from berthwise.api.shell_words import join_words
from scenarios.definition.overrides import parse_setting
from tests.scenarios.quays import queue

PORTABLE = ["my port.toml", r"C:\logs\calls.csv", "a=['x y', 2]", "a&b|c<d>^(e);*", "@x", "Málaga", ""]
AWKWARD = ['say "x"', "$HOME", "`x`", r"\\server\share", "folder\\", "a!b", "%PATH%"]


def test_only_double_quotes_are_used_and_only_where_needed():
    assert join_words(["--policies", "fcfs,pso", "a.b=0.9", "5%"]) == "--policies fcfs,pso a.b=0.9 5%"
    for word in PORTABLE:
        assert join_words([word], windows=True) == join_words([word], windows=False) == f'"{word}"'


def test_an_awkward_word_is_quoted_for_windows_there():
    assert join_words(['say "x"', "a b\\"], windows=True) == r'"say ""x""" "a b\\"'


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_a_posix_shell_reads_every_word_back():
    command = join_words(["printf", r"%s\n", *PORTABLE, *AWKWARD])
    assert subprocess.check_output(["sh", "-c", command], text=True).splitlines() == PORTABLE + AWKWARD


def test_a_study_records_text_within_a_value_without_double_quotes():
    berths = [{"name": "North 1"}]
    command = berthwise.run(queue(days=5), policy="fcfs", set={"berths": berths}).summary["command"]
    assert command.endswith(""" --set "berths=[{'name' = 'North 1'}]\"""")
    assert parse_setting(shlex.split(command)[-1]) == ("berths", berths)


def test_solve_records_its_file_in_double_quotes(tmp_path):
    path = tmp_path / "my ships.json"
    path.write_text('{"berths": [{"name": "A"}], "ships": [{"name": "S", "arrival": 0, "handling": 2}]}')
    assert f'solve "{path}" --method' in berthwise.solve(path, method="fcfs").summary["command"]
