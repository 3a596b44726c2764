"""What the report of each kind of results says and shows, in order."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from berthwise.display.summary import Summary, headline
from berthwise.display.tables import tables
from berthwise.display.text_table import TextTable
from berthwise.report.charts import causes, observed, queues, shares, solution, stress, trade_off
from berthwise.report.charts.chart import Chart
from berthwise.report.charts.colours import policy_styles
from berthwise.report.charts.grid import CaseGrid, for_menu
from berthwise.report.charts.heat_maps import heat_maps
from berthwise.report.charts.replay import replay_chart
from berthwise.report.charts.sample import berth_chart, busiest_hour
from berthwise.report.reading.chart_data import ChartData
from berthwise.report.reading.schedule import read_schedule
from berthwise.report.reading.summary import checked_summary
from berthwise.report.solve_wording import solve_headline, solve_tables, solve_verdict
from terminal.errors import InputError

_OBSERVED = "Where the waiting comes from"
_RULES = {
    "fcfs": "First come, first served: the longest-waiting ship takes the fastest free berth that it fits.",
    "fcfs-advised": "First come, first served, with a published plan that ships can slow down for.",
    "spt": "Shortest first: of the waiting ships, the one that would finish first goes first.",
    "pso": "Plans berths for waiting and announced ships with a particle swarm, again as news comes in.",
    "pso-fair": "Plans like pso, but aims to keep each class's mean wait, and the longest wait, within "
    "those of first come, first served.",
    "pso-classic": "Plans ahead with the particle swarm as it was published, again as news comes in.",
    "logged": "The port's own order: ships that compete for a place berth in the order that the log shows.",
}
_RULES_AT_QUAYS = _RULES | {
    "fcfs": "First come, first served: in order of arrival, each ship that fits takes the shortest free "
    "stretch that holds it, and as many free cranes as it can use.",
    "pso": "Plans the place, time and cranes of waiting and announced ships with a particle swarm, again as "
    "news comes in.",
}


class Section(NamedTuple):
    """`anchor` is the section's address within the page."""

    anchor: str
    title: str
    charts: list[Chart]


class PolicyLegend(NamedTuple):
    name: str
    colour: str
    rule: str


@dataclass(frozen=True)
class Contents:
    summary: Summary
    title: str
    headline: str
    verdicts: list[str]
    tables: list[TextTable]
    sections: list[Section]
    policies: list[PolicyLegend] = field(default_factory=list)
    description: str = ""
    scenario: str = ""

    @property
    def charts(self) -> list[Chart]:
        return [chart for section in self.sections for chart in section.charts]


def read_contents(folder: Path, replay_day: float | None = None) -> Contents:
    summary = checked_summary(folder)
    if replay_day is not None and summary["kind"] in ("stress", "solve"):
        raise InputError(f"{folder}: --replay-day is for results of compare or run, not of {summary['kind']}")
    if summary["kind"] == "solve":
        return _solution(folder, summary)
    scenario, stressed = summary["scenario"], summary["kind"] == "stress"
    return Contents(
        summary,
        scenario["name"],
        headline(summary).removeprefix(f"{scenario['name']}: "),
        summary["verdicts"],
        tables(summary),
        _stress(folder, summary) if stressed else _comparison(folder, summary, replay_day),
        [
            PolicyLegend(name, style.colour, _rule(name, scenario))
            for name, style in policy_styles(summary["policies"]).items()
        ],
        scenario["description"],
        tomli_w.dumps(_without_none(scenario)),
    )


def _comparison(folder: Path, summary: Summary, replay_day: float | None) -> list[Section]:
    days = summary["scenario"]["days"]
    if replay_day is not None and not 0 <= replay_day < days:
        raise InputError(
            f"--replay-day {replay_day:g}: give a day from 0 to below the {days:g} days in {folder}"
        )
    data = ChartData(folder, summary)
    focus_h = busiest_hour(summary, data) if replay_day is None else 24 * replay_day
    recovered = {"": (summary, data.recoveries.of_case[0])} if data.recoveries.of_case else {}
    gains = [
        *trade_off.mean_against_longest(summary, {"": summary}),
        shares.wait_distribution(summary, data.waits_min),
        *shares.wait_change(summary, data.waits_min),
        *shares.wait_by_class(summary, summary),
        *causes.wait_causes(summary, {"": summary}),
        *causes.causes_by_class(summary, data.cause_means),
        shares.occupancy(summary, summary),
        *shares.hindsight(summary, {"": summary}),
        *queues.queues(summary, data),
        *queues.recovery(summary, recovered),
    ]
    return _sections(
        ("observed", _OBSERVED, observed.observed_waiting(summary, {"": summary})),
        ("berths", "Berth chart", [berth_chart(summary, data, focus_h)]),
        ("replay", "Replay", replay_chart(summary, data, focus_h)),
        ("gains", "Who gains and who pays" if summary["differences"] else "Waits and berths", gains),
    )


def _stress(folder: Path, summary: Summary) -> list[Section]:
    grid, data = CaseGrid(folder, summary), ChartData(folder, summary)
    cases, found = list(grid.labelled().items()), data.recoveries.of_case
    recovered, note = for_menu({cases[n][0]: (cases[n][1], own) for n, own in found.items()})
    offered, offered_note = for_menu(dict(cases))
    detail = [*shares.wait_by_class(summary, cases[0][1]), shares.occupancy(summary, cases[0][1])]
    waits = [*stress.against_keys(summary, grid), *causes.wait_causes(summary, dict(cases))]
    waits += trade_off.mean_against_longest(summary, offered, offered_note)
    if len(cases) > 1:
        waits += stress.use(summary, dict(cases))
    return _sections(
        ("waits", "Waits", [*waits, *(detail if len(cases) == 1 else [])]),
        ("observed", _OBSERVED, observed.observed_waiting(summary, dict(cases))),
        ("maps", "Heat maps", heat_maps(summary, grid)),
        ("capacity", "Capacity", stress.capacity(summary)),
        ("recovery", "Recovery", queues.recovery(summary, recovered, note)),
        ("hindsight", "Hindsight", shares.hindsight(summary, offered, offered_note)),
    )


def _solution(folder: Path, summary: Summary) -> Contents:
    calls = read_schedule(folder, summary)
    sections = _sections(
        ("berths", "Berth chart", solution.schedule_chart(summary, calls)),
        ("search", "The search", solution.progress_chart(summary)),
    )
    verdicts, listed = [solve_verdict(summary)], list(solve_tables(summary, calls))
    return Contents(summary, summary["instance"], solve_headline(summary), verdicts, listed, sections)


def _sections(*parts: tuple[str, str, Iterable[Chart]]) -> list[Section]:
    sections = [Section(anchor, title, list(charts)) for anchor, title, charts in parts]
    return [section for section in sections if section.charts]


def _rule(policy: str, scenario: Summary) -> str:
    options = dict(scenario["policies"].get(policy, {}))
    use = str(options.pop("use", policy))
    settings = ", ".join(f"{key} = {value}" for key, value in options.items())
    rules = _RULES_AT_QUAYS if scenario.get("quays") else _RULES
    return rules.get(use, f"Your own policy, {use}.") + (f" With {settings}." if settings else "")


def _without_none(value: Any) -> Any:
    """TOML has no null, which the options of a user's policy may hold."""
    if isinstance(value, Mapping):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return [_without_none(item) for item in value if item is not None] if isinstance(value, list) else value
