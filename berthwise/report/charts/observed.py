"""A call log's observed waiting: built up in steps, and against the simulated month by month."""

from collections.abc import Iterator, Mapping
from datetime import date

from berthwise.display.observed_tables import correlations
from berthwise.display.summary import Summary
from berthwise.display.wording import STEPS
from berthwise.report.charts.chart import FAINT, INK, Chart, Spec, axis, figure, named_axis
from berthwise.report.charts.colours import PolicyStyles, policy_styles
from berthwise.report.charts.grid import for_menu

_MOST_MONTH_TICKS = 6
_STEPS_CAPTION = (
    "The log is replayed with one cause after another switched on. A negative step shortens the wait. "
    "What the model leaves unexplained is not a saving."
)


def observed_waiting(summary: Summary, cases: Mapping[str, Summary]) -> Iterator[Chart]:
    """`cases` are by their labels."""
    found, note = for_menu(
        {label: own["explanation"] for label, own in cases.items() if "explanation" in own}
    )
    if not found:
        return
    styles = policy_styles(dict.fromkeys([*summary["policies"], "fcfs", "logged"]))
    yield Chart(
        "observed_steps",
        "The observed mean wait, step by step",
        _STEPS_CAPTION + note,
        {label: _steps(explanation, styles) for label, explanation in found.items()},
    )
    caption = "The mean wait of the ships that arrived in each month."
    if len(found) == 1:
        (explanation,) = found.values()
        by_ship, by_month = (correlations(explanation, key) for key in ("by_ship", "by_month"))
        caption += (
            f" Correlation with the observed waits, by month and by ship: {by_month[0]} and {by_ship[0]} "
            f"under FCFS, {by_month[1]} and {by_ship[1]} under logged."
        )
    yield Chart(
        "observed_by_month",
        "Observed and simulated, month by month",
        caption + note,
        {label: _months(explanation["months"], styles) for label, explanation in found.items()},
    )


def _steps(explanation: Summary, styles: PolicyStyles) -> Spec:
    """A waterfall, with a whole bar for FCFS, for the logged order and for what was observed."""
    *causes, order, rest = explanation["steps"]
    share = explanation["unexplained_share"]

    def step(own: Summary, colour: str, more: str = "") -> tuple[str, float, float, str, str]:
        begin = own["total_h"] - own["hours"]
        return STEPS[own["step"]], begin, own["hours"], colour, f"{own['hours']:+z,.1f}{more}"

    def total(name: str, own: Summary, colour: str) -> tuple[str, float, float, str, str]:
        return f"<b>{name}</b>", 0, own["total_h"], colour, f"<b>{own['total_h']:z,.1f}</b>"

    fcfs, logged = styles["fcfs"], styles["logged"]
    names, begins, hours, colours, texts = zip(
        *(step(own, fcfs.tint(0.5)) for own in causes),
        total("Simulated FCFS", causes[-1], fcfs.colour),
        step(order, logged.tint(0.5)),
        total("Simulated logged", order, logged.colour),
        step(rest, "white", "" if share is None else f" ({share:z.0%})"),
        total("Observed", rest, INK),
        strict=True,
    )
    rows = list(range(len(names)))
    ends = [max(begin, begin + own) for begin, own in zip(begins, hours, strict=True)]
    unexplained = [colour == "white" for colour in colours]
    marker = {
        "color": colours,
        "line": {"color": FAINT, "width": [int(own) for own in unexplained]},
        "pattern": {"shape": ["/" * own for own in unexplained], "fgcolor": FAINT, "fillmode": "overlay"},
    }
    bars = {"type": "bar", "orientation": "h", "base": begins, "x": hours, "y": rows, "width": 0.7}
    hover = {"hovertext": [f"{name}: {own:z,.2f} h" for name, own in zip(names, hours, strict=True)]}
    labels = {"x": ends, "y": rows, "text": [f" {text}" for text in texts], "textposition": "middle right"}
    drawn = figure(
        [
            {**bars, **hover, "marker": marker, "hoverinfo": "text"},
            {"type": "scatter", "mode": "text", **labels, "cliponaxis": False, "hoverinfo": "skip"},
        ],
        110 + 28 * len(rows),
        showlegend=False,
        xaxis=axis("Mean wait, h", range=[0, 1.3 * (max(ends) or 1)], nticks=7),
        yaxis=named_axis("", names),
    )
    drawn["layout"]["margin"] |= {"l": 130, "r": 44, "t": 16}
    return drawn


def _months(months: list[Summary], styles: PolicyStyles) -> Spec:
    firsts = [date.fromisoformat(month["month"] + "-01") for month in months]
    places = [12 * first.year + first.month for first in firsts]
    hover = [f"{first:%b %Y}, {own['calls']:,} calls" for first, own in zip(firsts, months, strict=True)]
    lines = [
        ("Observed", "observed_h", INK, "solid", "circle"),
        *((f"Simulated {rule}", f"{rule}_h", *styles[rule][1:]) for rule in ("fcfs", "logged")),
    ]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": name,
            "x": places,
            "y": [round(month[key], 4) for month in months],
            "line": {"color": colour, "dash": dash, "width": 2},
            "marker": {"symbol": symbol, "size": 7},
            "hovertext": hover,
            "hovertemplate": f"%{{hovertext}}<br>{name}: %{{y:,.1f}} h<extra></extra>",
        }
        for name, key, colour, dash, symbol in lines
    ]
    every = -(-len(months) // _MOST_MONTH_TICKS)
    ticks = {"tickvals": places[::every], "ticktext": [f"{first:%b<br>%Y}" for first in firsts[::every]]}
    span = [places[0] - 0.5, places[-1] + 0.5]
    return figure(
        traces,
        362,
        xaxis=axis("Month of arrival", range=span, tickangle=0, **ticks),
        yaxis=axis("Mean wait, h", rangemode="tozero"),
    )
