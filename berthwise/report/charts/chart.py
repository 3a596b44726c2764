"""What all charts have in common: their frame, their look, and the way that users' text enters them."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Spec = dict[str, Any]
INK, FAINT, GRID = "#1c2733", "#566270", "#e4e8ec"
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Chart(NamedTuple):
    """`views` maps a label to a figure; where there are several, the reader picks one from a menu.

    `script` holds what the page's script needs beyond the figure.
    """

    name: str
    title: str
    caption: str
    views: Mapping[str, Spec]
    wide: bool = False
    script: Spec | None = None


def figure(traces: Sequence[Spec], height: int, **layout: Any) -> Spec:
    """A figure in the report's look. It holds still unless the layout says otherwise, so phones scroll."""
    ticks = [tick for key in ("yaxis", "yaxis2") for tick in layout.get(key, {}).get("ticktext", ())]
    look = {
        "height": height,
        "font": {"family": "system-ui, 'Segoe UI', Roboto, Arial, sans-serif", "size": 12, "color": INK},
        # Plotly widens a margin that is too narrow, but must then draw everything a second time.
        "margin": {
            "l": 44 + 7 * max([2, *(len(html.unescape(tick)) for tick in ticks)]),
            "r": 14,
            "t": 46,
            "b": 62,
        },
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "maxheight": 150},
        "showlegend": True,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK}, "align": "left"},
        "barmode": "overlay",
        "dragmode": False,
    }
    return {"data": list(traces), "layout": look | layout}


def axis(title: str, **more: Any) -> Spec:
    named = {"text": title, "standoff": 8, "font": {"size": 12, "color": FAINT}}
    look = {"gridcolor": GRID, "zerolinecolor": FAINT, "automargin": True, "fixedrange": True}
    return {"title": named, **look, **more}


def named_axis(title: str, names: Sequence[str], *, downwards: bool = True, **more: Any) -> Spec:
    """An axis with a name at 0, 1, 2 and so on. Plotly would merge equal names, and take some for dates."""
    ends = [-0.5, len(names) - 0.5]
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(names), "ticklabelstandoff": 4}
    return axis(
        title, range=ends[::-1] if downwards else ends, showgrid=False, zeroline=False, **ticks, **more
    )


def shade(span: Sequence[Any], label: str, xref: str = "x", yref: str = "y") -> Spec:
    """A labelled band behind a span of time."""
    where = {"xref": xref, "x0": span[0], "x1": span[1], "yref": f"{yref} domain", "y0": 0, "y1": 1}
    named = {"text": label, "textposition": "top left", "font": {"size": 11, "color": FAINT}}
    look = {"fillcolor": "rgba(86,98,112,0.1)", "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **where, **look, "label": named}


def shortened(text: str, most: int) -> str:
    """On one line, and cut in the middle, since long names often differ at their ends."""
    text = _CONTROL.sub(" ", text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def literal(text: str, most: int = 26) -> str:
    """Text that Plotly shows as it is: it would obey tags, `%{...}` and, in notebooks, `$...$`."""
    return html.escape(shortened(text, most), quote=False).replace("%{", "&#37;{").replace("$", "&#36;")
