"""The commands `compare`, `run` and `stress`."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Annotated, Any

import typer

import berthwise
from berthwise.api.option_groups import spell_out_options
from berthwise.cli.log_options import ReadingFlags
from berthwise.cli.study_options import Policies, Policy, Scenario, StudyFlags
from scenarios.definition.overrides import parse_setting, parse_variation
from terminal.errors import InputError


@spell_out_options
def compare(
    scenario: Scenario = None,
    policies: Policies = "fcfs,pso",
    *,
    study: StudyFlags,
    reading: ReadingFlags,
) -> None:
    """Simulate the same ships under each policy, and compare their waits with FCFS."""
    _conduct(berthwise.compare, study, reading, scenario=scenario, policies=policies)


@spell_out_options
def run(
    scenario: Scenario = None,
    policy: Policy = "pso",
    *,
    study: StudyFlags,
    reading: ReadingFlags,
) -> None:
    """Simulate one policy."""
    _conduct(berthwise.run, study, reading, scenario=scenario, policy=policy)


@spell_out_options
def stress(
    scenario: Scenario = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,C", help="Try these values of a key. Several keys make a grid."),
    ] = None,
    capacity: Annotated[
        bool, typer.Option("--capacity", help="Find the most traffic at which the service level holds.")
    ] = False,
    service_level: Annotated[
        str | None,
        typer.Option(
            metavar="MEASURE=LIMIT",
            help="wait_ratio (mean wait over mean handling), mean_wait_h or p95_wait_h. "
            "Implies --capacity. Default: wait_ratio=0.3.",
        ),
    ] = None,
    policies: Policies = "fcfs,pso",
    *,
    study: StudyFlags,
    reading: ReadingFlags,
) -> None:
    """Find where the quay breaks, and which policy holds longest.

    By default: the waits and the capacity under five arrival patterns.
    """
    grid = dict(parse_variation(text) for text in vary or ())
    if len(grid) < len(vary or ()):
        raise InputError("--vary: a key is given twice; list all its values in one option")
    _conduct(
        berthwise.stress,
        study,
        reading,
        scenario=scenario,
        policies=policies,
        vary=grid,
        capacity=capacity,
        service_level=service_level,
    )


def _conduct(
    function: "Callable[..., berthwise.Results]", study: StudyFlags, reading: ReadingFlags, **own: Any
) -> None:
    """Call the Python function with the shared options and the command's own, and print what it returns."""
    options = {**own, **study, "log": reading}
    as_json = options.pop("json")
    options["set"] = dict(map(parse_setting, study["set"] or ()))
    with redirect_stdout(sys.stderr):  # what a user's policy prints is no part of the results
        summary = function(**options, progress=True).summary

    from berthwise.display.console import show
    from berthwise.studies.results.results_folder import REPORT, to_json

    for assumption in summary["assumptions"]:
        typer.echo(assumption, err=True)
    for warning in summary["warnings"]:
        typer.echo(f"Warning: {warning}", err=True)
    if as_json:
        sys.stdout.write(to_json(summary))
    else:
        show(summary)
    if options["out"]:
        sys.stdout.flush()
        typer.echo(f"\nReport: {options['out'] / REPORT}", err=as_json)
