"""The report's charts as Plotly figures, with Plotly's own menus and sliders in place of the page's."""

from pathlib import Path

from plotly.graph_objects import Figure

from berthwise.report.charts.chart import Chart, Spec, literal
from berthwise.report.contents import read_contents

_HEADER_PX = 60
_SLIDER_PX = 110
_FRAME_MS = 700


def figures(folder: Path) -> dict[str, Figure]:
    """Every chart of a results folder, by name."""
    found: dict[str, Figure] = {}
    for chart in read_contents(folder).charts:
        if chart.name == "replay":
            found |= {
                f"replay:{policy}": _figure(chart, _played(view)) for policy, view in chart.views.items()
            }
        else:
            found[chart.name] = _figure(chart, _with_menu(chart))
    return found


def _figure(chart: Chart, spec: Spec) -> Figure:
    title = {"text": literal(chart.title, 200), "x": 0, "xref": "container", "y": 1, "yref": "container"}
    layout = spec["layout"] | {
        "title": title | {"yanchor": "top", "pad": {"t": 12, "l": 8}},
        "template": "none",
        "height": spec["layout"]["height"] + _HEADER_PX,
        "margin": spec["layout"]["margin"] | {"t": spec["layout"]["margin"]["t"] + _HEADER_PX},
    }
    return Figure(spec | {"layout": layout})


def _with_menu(chart: Chart) -> Spec:
    """All views in one figure, of which the first shows."""
    views = list(chart.views.values())
    if list(chart.views) == [""]:
        return views[0]
    owners = [number for number, view in enumerate(views) for _ in view["data"]]
    buttons = [
        {
            "label": literal(label, 80),
            "method": "update",
            "args": [
                {"visible": [owner == number for owner in owners]},
                {key: view["layout"][key] for key in ("xaxis", "yaxis", "shapes") if key in view["layout"]},
            ],
        }
        for number, (label, view) in enumerate(chart.views.items())
    ]
    traces = [trace | {"visible": view is views[0]} for view in views for trace in view["data"]]
    menu = {"buttons": buttons, "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom", "pad": {"b": 24}}
    return {"data": traces, "layout": views[0]["layout"] | {"updatemenus": [menu]}}


def _played(view: Spec) -> Spec:
    """With a play button and a slider over the frames."""

    def control(label: str, frames: list[str | None] | None, duration_ms: int = 0) -> Spec:
        timing = {"frame": {"duration": duration_ms}, "transition": {"duration": 0}}
        return {
            "label": label,
            "method": "animate",
            "args": [frames, timing | {"mode": "immediate", "fromcurrent": True}],
        }

    below = {"y": 0, "yanchor": "top", "pad": {"t": 50}}
    buttons = [control("Play", None, _FRAME_MS), control("Pause", [None])]
    steps = [control(frame["name"], [frame["name"]]) for frame in view["frames"]]
    controls = {
        "updatemenus": [{"type": "buttons", "buttons": buttons, "x": 0, "xanchor": "left", **below}],
        "sliders": [{"steps": steps, "x": 0.12, "len": 0.88, **below}],
        "height": view["layout"]["height"] + _SLIDER_PX,
    }
    return view | {"layout": view["layout"] | controls}
