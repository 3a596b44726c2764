"""The commands `compare`, `run` and `stress`."""

import sys
from contextlib import redirect_stdout
from typing import Annotated, Any

import typer

import berthwise
from berthwise.cli import log_options as log
from berthwise.cli import study_options as study
from scenarios.definition.overrides import parse_setting, parse_variation
from terminal.errors import InputError

_LOG_OPTIONS = (
    "map", "where", "sheet", "date_order", "decimal", "encoding", "timezone", "anchorage", "since", "until",
)  # fmt: skip


def compare(
    scenario: study.Scenario = None,
    policies: study.Policies = "fcfs,pso",
    replications: study.Replications = None,
    seed: study.Seed = None,
    set: study.Set = None,
    precision: study.Precision = None,
    hindsight: study.Hindsight = False,
    workers: study.Workers = None,
    scheduler: study.Scheduler = None,
    out: study.Out = None,
    json: study.Json = False,
    map: log.Map = None,
    where: log.Where = None,
    sheet: log.Sheet = None,
    date_order: log.DateOrder = None,
    decimal: log.Decimal = None,
    encoding: log.Encoding = None,
    timezone: log.Timezone = None,
    anchorage: log.Anchorage = None,
    since: log.Since = None,
    until: log.Until = None,
) -> None:
    """Simulate the same ships under each policy, and compare their waits with FCFS."""
    _conduct("compare", dict(locals()))


def run(
    scenario: study.Scenario = None,
    policy: study.Policy = "pso",
    replications: study.Replications = None,
    seed: study.Seed = None,
    set: study.Set = None,
    precision: study.Precision = None,
    hindsight: study.Hindsight = False,
    workers: study.Workers = None,
    scheduler: study.Scheduler = None,
    out: study.Out = None,
    json: study.Json = False,
    map: log.Map = None,
    where: log.Where = None,
    sheet: log.Sheet = None,
    date_order: log.DateOrder = None,
    decimal: log.Decimal = None,
    encoding: log.Encoding = None,
    timezone: log.Timezone = None,
    anchorage: log.Anchorage = None,
    since: log.Since = None,
    until: log.Until = None,
) -> None:
    """Simulate one policy."""
    _conduct("run", dict(locals()))


def stress(
    scenario: study.Scenario = None,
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
    policies: study.Policies = "fcfs,pso",
    replications: study.Replications = None,
    seed: study.Seed = None,
    set: study.Set = None,
    precision: study.Precision = None,
    hindsight: study.Hindsight = False,
    workers: study.Workers = None,
    scheduler: study.Scheduler = None,
    out: study.Out = None,
    json: study.Json = False,
    map: log.Map = None,
    where: log.Where = None,
    sheet: log.Sheet = None,
    date_order: log.DateOrder = None,
    decimal: log.Decimal = None,
    encoding: log.Encoding = None,
    timezone: log.Timezone = None,
    anchorage: log.Anchorage = None,
    since: log.Since = None,
    until: log.Until = None,
) -> None:
    """Find where the quay breaks, and which policy holds longest.

    By default: the waits and the capacity under five arrival patterns.
    """
    options = dict(locals())
    options["vary"] = dict(parse_variation(text) for text in vary or ())
    if len(options["vary"]) < len(vary or ()):
        raise InputError("--vary: a key is given twice; list all its values in one option")
    _conduct("stress", options)


def _conduct(function: str, options: dict[str, Any]) -> None:
    """Call the Python function of the same name, and print what it returns."""
    as_json = options.pop("json")
    options["set"] = dict(map(parse_setting, options["set"] or ()))
    options["log"] = {name: options.pop(name) for name in _LOG_OPTIONS}
    with redirect_stdout(sys.stderr):  # what a user's policy prints is no part of the results
        summary = getattr(berthwise, function)(**options, progress=True).summary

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
