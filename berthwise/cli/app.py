"""The `berthwise` command."""

import io
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import berthwise
from berthwise.cli import board, logs, planning, solve, studies
from terminal.errors import InputError


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    """Typer's help shows `<bool>` beside a flag, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


app = typer.Typer(cls=_Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"berthwise {berthwise.__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _berthwise(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Simulate a quay, and judge rolling-horizon particle swarm berth planning against FCFS.

    Start with 'berthwise compare --out results'.
    """


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder written by --out.")],
    replay_day: Annotated[
        float | None,
        typer.Option(metavar="DAY", help="Replay the horizon from this day. Default: the busiest spell."),
    ] = None,
) -> None:
    """Rebuild report.html from saved results."""
    typer.echo(f"Report: {berthwise.write_report(folder, replay_day=replay_day)}")


def scenarios(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Print this one as TOML.")] = None,
) -> None:
    """List the built-in scenarios, or print one to edit."""
    if name is not None:
        typer.echo(berthwise.scenario_text(name), nl=False)
        return
    listed = berthwise.list_scenarios()
    width = max(map(len, listed))
    for known, description in listed.items():
        typer.echo(f"{known:{width}}  {description}")


for command in (
    studies.compare,
    studies.run,
    studies.stress,
    solve.solve,
    logs.import_,
    logs.fit,
    planning.plan,
    board.board,
    report,
    scenarios,
):
    app.command(command.__name__.rstrip("_"), cls=_Command)(command)


def _repeat_lost_interrupt(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that strikes in a callback from C, as the compiler makes many. Send it again."""
    if isinstance(lost.exc_value, KeyboardInterrupt):
        threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(lost)


def _search_working_folder_last() -> None:
    """`python -m` puts it first, where a user's `queue.py` would be taken for Python's own."""
    with suppress(OSError):  # the working folder may be gone
        if sys.path[0] == str(Path.cwd()) and Path.cwd() != Path(berthwise.__file__).parents[1]:
            sys.path.append(sys.path.pop(0))


def main() -> None:
    """Exit with 0 when done, 1 without a feasible schedule, 2 on bad input and 130 on Ctrl-C."""
    _search_working_folder_last()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a ship's name may not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    usual_hook, sys.unraisablehook = sys.unraisablehook, _repeat_lost_interrupt
    try:
        app(prog_name="berthwise")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
    finally:
        sys.unraisablehook = usual_hook
