"""`berthwise import` and `berthwise fit`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from berthwise.api.option_groups import spell_out_options
from berthwise.cli.log_options import ReadingFlags

if TYPE_CHECKING:
    import pandas as pd

_Log = Annotated[
    Path, typer.Argument(metavar="LOG", help="A CSV file or a workbook with a row for each call.")
]
_Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


@spell_out_options
def import_(
    log: _Log,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The clean CSV file to write.")],
    as_json: _Json = False,
    *,
    reading: ReadingFlags,
) -> None:
    """Turn a terminal's export into a clean call log."""
    from berthwise.api.logs import import_log

    result = import_log(log, out=out, **reading)
    written = f"Wrote {out}" + (
        f", and the rejected rows to {result.rejected_file}" if result.rejected_file else ""
    )
    _tell(result.notes, result.warnings, as_json)
    typer.echo(written, err=as_json)
    if as_json:
        typer.echo(json.dumps(result.counts, indent=2))


@spell_out_options
def fit(
    log: _Log,
    out: Annotated[Path, typer.Option(metavar="SCENARIO.toml", help="The scenario file to write.")],
    as_json: _Json = False,
    *,
    reading: ReadingFlags,
) -> None:
    """Fit an editable scenario to a call log."""
    from berthwise.api import logs

    result = logs.fit(log, out=out, **reading)
    _tell(result.notes, result.warnings, as_json)
    if as_json:
        quality = result.quality.to_dict("records")
        typer.echo(json.dumps(result.counts | {"scenario": result.scenario, "quality": quality}, indent=2))
    else:
        _print_quality(result.quality)
    typer.echo(f"Wrote {out}, for berthwise compare and berthwise stress", err=as_json)


def _tell(notes: list[str], warnings: list[str], as_json: bool) -> None:
    for note in notes:
        typer.echo(note, err=as_json)
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)


def _print_quality(quality: "pd.DataFrame") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    numbers = [Column(name, justify="right") for name in ("Calls", "KS distance", "p")]
    table = Table(
        Column("Fitted to", overflow="fold"),
        Column("Model", overflow="fold"),
        *numbers,
        "Fit",
        box=box.SIMPLE_HEAD,
    )
    for row in quality.to_dict("records"):
        figures = f"{row['calls']:,}", f"{row['ks_distance']:.3f}", f"{row['p_value']:.2f}"
        table.add_row(f"{row['part']} of {row['name']}", row["model"], *figures, row["verdict"])
    Console(markup=False, emoji=False, highlight=False).print(table)
