"""`berthwise solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from berthwise.api.solving import SolveResult

_MOST_ROWS = 40


def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A JSON, TOML, Cordeau or Kramer problem.")],
    method: Annotated[str, typer.Option(metavar="NAME", help="pso, pso-classic, fcfs or exact.")] = "pso",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="For each run. Default: fixed work for pso, 300 s for exact."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", help="The seed of the first run.")] = 0,
    runs: Annotated[int, typer.Option(metavar="N", help="Try N seeds; report best, mean and spread.")] = 1,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads. Default: all cores.")] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR|FILE.csv", help="Write schedule, summary and report, or just the schedule."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Schedule one line-up of ships, and say how far from the optimum that can be."""
    from berthwise.api import solving
    from berthwise.studies.results.results_folder import REPORT, to_json

    result = solving.solve(
        file, method=method, time_limit=time_limit, seed=seed, runs=runs, workers=workers, out=out
    )
    if as_json:
        typer.echo(to_json(result.summary), nl=False)
    else:
        _print_schedule(result, saved=out is not None)
        typer.echo(repr(result))
    if out is not None and out.is_dir():
        typer.echo(f"Report: {out / REPORT}", err=as_json)
    elif out is not None and result.objective is not None:
        typer.echo(f"Schedule: {out}", err=as_json)
    if result.objective is None:
        raise typer.Exit(1)


def _print_schedule(result: "SolveResult", saved: bool) -> None:
    if len(result.summary["schedule"]) > _MOST_ROWS:
        if not saved:
            typer.echo("The schedule is too long to show. Get it with --out or --json.", err=True)
    elif result.summary["schedule"]:
        frame = result.schedule.sort_values(["start", "end"])
        for column in ("arrival", "start", "end"):
            if f"{column}_time" in frame:
                frame[column] = frame.pop(f"{column}_time").dt.strftime("%Y-%m-%d %H:%M")
        for column in ("ship", "berth"):
            frame[column] = frame[column].str.replace(r"[\x00-\x1f\x7f-\x9f]", " ", regex=True)
        frame = frame.dropna(axis="columns", how="all")
        for column in frame.columns.intersection(["from_m", "cranes", "first_crane"]):
            frame[column] = [f"{value:.8g}".replace("nan", "") for value in frame[column].astype(float)]
        typer.echo(frame.to_string(index=False) + "\n")
