import inspect
import sys

import pytest
import typer

import berthwise
from berthwise.cli.app import app
from tests.berthwise.command import call, finish, spawn

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", berthwise.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert inspect.getdoc(getattr(berthwise, name))


def test_help_needs_no_heavy_library():
    code = "import sys, berthwise.cli.app; print(*sys.modules)"
    loaded = set(finish(spawn(sys.executable, "-c", code)).out.split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "numba", "scipy", "pydantic", "plotly"}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_explains_itself_and_its_options(capsys, command):
    assert call(capsys, command, "--help").status == 0
    assert COMMANDS[command].help
    assert all(parameter.help for parameter in COMMANDS[command].params)


@pytest.mark.parametrize("command", ["solve", "import", "fit", "report"])
def test_a_missing_argument_is_named(capsys, command):
    status, _, err = call(capsys, command)
    assert status == 2
    assert "Missing argument" in err


def test_a_module_of_our_name_imported_first_gets_a_clear_error(tmp_path):
    (tmp_path / "optimizer.py").touch()
    err = finish(spawn(sys.executable, "-c", "import optimizer, berthwise", cwd=tmp_path)).err
    assert "another module of that name" in err
