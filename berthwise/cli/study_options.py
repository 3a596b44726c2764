"""The options that `compare`, `run` and `stress` share."""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Option

_WHERE = "Where it runs, and where the results go"

Scenario = Annotated[
    str | None,
    Argument(
        metavar="SCENARIO",
        help="A built-in name (see 'berthwise scenarios'), a TOML file or a call log. Default: mixed-quay.",
        show_default=False,
    ),
]
_POLICY = (
    "fcfs, fcfs-advised, spt, pso, pso-fair, pso-classic, logged, a label from the scenario's policies, "
    "or your own module:Class."
)
Policies = Annotated[str, Option("--policies", metavar="A,B", help=f"Each of {_POLICY}")]
Policy = Annotated[str, Option("--policy", metavar="NAME", help=f"One of {_POLICY}")]


class StudyFlags(TypedDict):
    """Each but `json` is passed on as its namesake in `berthwise.api.studies.StudyOptions`."""

    replications: Annotated[
        int | None,
        Option("--replications", metavar="N", help="Runs per policy. Default: the scenario's, or 10."),
    ]
    seed: Annotated[int | None, Option("--seed", metavar="S", help="Default: the scenario's, or 1.")]
    set: Annotated[
        list[str] | None,
        Option(
            "--set", metavar="KEY=VALUE", help="Change a key, such as arrivals.occupancy=0.9. Repeatable."
        ),
    ]
    precision: Annotated[
        str | None,
        Option(
            "--precision",
            metavar="HOURS|N%",
            help="Add replications until the paired interval of the mean wait is within this on either side.",
        ),
    ]
    hindsight: Annotated[
        bool,
        Option("--hindsight", help="Also find the best schedule with perfect knowledge, and a lower bound."),
    ]
    workers: Annotated[
        int | None,
        Option("--workers", metavar="N", help="Local processes. Default: all cores.", rich_help_panel=_WHERE),
    ]
    scheduler: Annotated[
        str | None,
        Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.", rich_help_panel=_WHERE),
    ]
    out: Annotated[
        Path | None,
        Option(
            "--out", metavar="DIR", help="Write the records, summary and report here.", rich_help_panel=_WHERE
        ),
    ]
    json: Annotated[bool, Option("--json", help="Print the summary as JSON.", rich_help_panel=_WHERE)]
