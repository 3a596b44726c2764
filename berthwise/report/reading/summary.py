"""summary.json, checked so that a damaged one is refused with the place of the damage."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn, NotRequired

from pydantic import AfterValidator, ConfigDict, Field, TypeAdapter, ValidationError, with_config
from typing_extensions import TypedDict

from berthwise.display.summary import Summary
from berthwise.studies.capacity import MEASURES, Capacity
from berthwise.studies.outcome import Outcome
from berthwise.studies.results.result_files import read_summary
from berthwise.studies.results.results_folder import SUMMARY
from scenarios.definition.scenario import MOST_DAYS
from scenarios.instances.quays import LONGEST_M
from terminal.errors import InputError

_STRICT = ConfigDict(strict=True, allow_inf_nan=False)
_SOME = Field(min_length=1)
_Moment = Annotated[str, AfterValidator(datetime.fromisoformat)]
_Metres = Annotated[float, Field(ge=0, le=LONGEST_M)]


class _Berth(TypedDict):
    name: str
    speed: float


class _ScenarioStretch(TypedDict):
    to_m: float
    depth_m: float


class _ScenarioQuay(TypedDict):
    name: str
    length_m: Annotated[float, Field(gt=0)]
    depth_m: NotRequired[float]
    depths: NotRequired[list[_ScenarioStretch]]
    cranes: NotRequired[Annotated[int, Field(ge=0)]]


class _Port(TypedDict, total=False):
    approach_hours: Annotated[float, Field(ge=0)]
    channel_depth_m: float
    under_keel_share: float
    under_keel_m: float


class _Disruption(TypedDict):
    start_day: NotRequired[float]


class _Scenario(TypedDict):
    name: str
    description: str
    start: _Moment
    days: Annotated[float, Field(gt=0, le=MOST_DAYS)]
    berths: NotRequired[list[_Berth]]
    quays: NotRequired[list[_ScenarioQuay]]
    port: NotRequired[_Port]
    terms: dict[str, Any]
    disruptions: list[_Disruption]
    policies: dict[str, dict[str, Any]]


class _Origin(TypedDict):
    versions: dict[str, str]
    command: str
    seed: int


class _Study(_Origin):
    scenario: _Scenario
    policies: Annotated[list[str], _SOME]
    baseline: str
    verdicts: list[str]
    warnings: list[str]
    assumptions: list[str]
    records: dict[str, int]


@with_config(_STRICT)
class _Comparison(_Study, Outcome):
    pass


class _Case(Outcome):
    vary: dict[str, Any]
    capacity: NotRequired[dict[str, Capacity]]


class _ServiceLevel(TypedDict):
    measure: Annotated[str, Field(pattern=f"^({'|'.join(MEASURES)})$")]
    limit: float


@with_config(_STRICT)
class _Stress(_Study):
    vary: dict[str, Annotated[list[Any], _SOME]]
    service_level: _ServiceLevel | None
    cells: Annotated[list[_Case], _SOME]


class _Placement(TypedDict):
    ship: int
    berth: int
    start: int
    end: int


class _QuayPlacement(_Placement):
    from_m: _Metres | None
    cranes: int | None
    first_crane: int | None


class _Stretch(TypedDict):
    to_m: _Metres
    depth_m: _Metres


class _Quay(TypedDict):
    length_m: Annotated[float, Field(ge=0.01, le=LONGEST_M)] | None
    depths: list[_Stretch]
    cranes: int | None
    opens: int | None
    closes: int | None


class _ShipDetails(TypedDict):
    length_m: _Metres | None
    draft_m: _Metres | None
    due: int | None
    preferred_m: _Metres | None
    berthing_windows: int | None
    sailing_windows: int | None


class _Progress(TypedDict):
    seconds: float
    objective: float | None
    lower_bound: float | None


class _SolverRun(TypedDict):
    seed: int
    objective: float | None
    seconds: float


@with_config(_STRICT)
class _Solution(_Origin, _Progress):
    instance: str
    method: str
    status: Literal["optimal", "feasible", "no_feasible_found", "infeasible"]
    time_zero: _Moment | None
    runs: Annotated[list[_SolverRun], _SOME]
    gap: float | None
    ships: list[str]
    berths: list[str]
    arrivals: list[int]
    schedule: list[_Placement]
    trace: list[_Progress]


@with_config(_STRICT)
class _QuaySolution(TypedDict):
    """What a solution with `quays` holds besides."""

    schedule: list[_QuayPlacement]
    handling: list[int]
    quays: list[_Quay]
    ship_details: list[_ShipDetails]
    windows: list[list[Annotated[list[int], Field(min_length=2, max_length=2)]]]


_SHAPES = {"compare": _Comparison, "run": _Comparison, "stress": _Stress, "solve": _Solution}


def checked_summary(folder: Path) -> Summary:
    """The summary, with all its types right. Looking up a name that it lacks raises an InputError."""
    summary = read_summary(folder)
    if str(summary["kind"]) not in _SHAPES:
        raise damaged(folder, "kind", f"it is {summary['kind']!r}, not one of {', '.join(_SHAPES)}")
    try:
        TypeAdapter(_SHAPES[summary["kind"]]).validate_python(summary)
        if summary["kind"] == "solve" and "quays" in summary:
            TypeAdapter(_QuaySolution).validate_python(summary)
    except ValidationError as error:
        first = error.errors()[0]
        cause = "it is missing" if first["type"] == "missing" else first["msg"]
        raise damaged(folder, ".".join(map(str, first["loc"])), cause) from None
    if summary["kind"] != "solve" and not any(map(summary["scenario"].get, ("berths", "quays"))):
        raise damaged(folder, "scenario.berths", "there are neither berths nor quays")
    return _SummaryTable(summary, folder, "")


def damaged(folder: Path, place: str, cause: str) -> InputError:
    return InputError(f"{folder / SUMMARY}: the file is damaged at '{place}': {cause}")


class _SummaryTable(dict[str, Any]):
    """A table that knows its place in the file. Types cannot say which policies and figures it must hold."""

    def __init__(self, given: dict[str, Any], folder: Path, prefix: str) -> None:
        self._folder, self._prefix = folder, prefix
        if given.keys() >= {"low", "high"} and (given["low"] is None) != (given["high"] is None):
            raise damaged(folder, prefix[:-1], "the interval has only one end")
        super().__init__({key: self._placed(value, key) for key, value in given.items()})

    def _placed(self, value: Any, key: str) -> Any:
        if isinstance(value, list):
            return [self._placed(item, f"{key}.{number}") for number, item in enumerate(value)]
        return (
            _SummaryTable(value, self._folder, f"{self._prefix}{key}.") if isinstance(value, dict) else value
        )

    def __missing__(self, key: str) -> NoReturn:
        raise damaged(self._folder, self._prefix + key, "it is missing")
