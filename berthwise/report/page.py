"""The report as one page that needs nothing else."""

import base64
import hashlib
import json
import re
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs

from berthwise.display.wording import NOT_SIGNIFICANT, NOT_SIGNIFICANT_MARK
from berthwise.report.charts.chart import Chart, Spec
from berthwise.report.contents import read_contents

_SCRIPTS = ("text.js", "charts.js", "berth_view.js", "ship_card.js", "reasons.js", "replay.js", "start.js")
_UNSURE = (NOT_SIGNIFICANT, NOT_SIGNIFICANT_MARK)
# Where a cell of a table may wrap: before its interval, and before a remark.
_PARTS = re.compile(f" (?=±|\\(|{'|'.join(map(re.escape, _UNSURE))})")


def render(folder: Path, *, replay_day: float | None = None) -> str:
    """The page of a results folder of any kind. The same folder gives the same page."""
    contents = read_contents(folder, replay_day)
    scripts = (
        [get_plotlyjs(), "\n".join(['"use strict";', *map(_web_file, _SCRIPTS)])] if contents.charts else []
    )
    data = json.dumps(
        {chart.name: _for_script(chart) for chart in contents.charts},
        ensure_ascii=False,
        allow_nan=False,
        separators=(",", ":"),
    )
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = environment.from_string(_web_file("page.html")).render(
        contents=contents,
        summary=contents.summary,
        unsure=_UNSURE,
        parts=_PARTS.split,
        style=_web_file("page.css"),
        # Without "<", no name in the data can end its script element.
        data=data.replace("<", "\\u003c"),
        scripts=scripts,
        allowed=" ".join(map(_fingerprint, scripts)) or "'none'",
    )
    # A file's name in the command can hold bytes that are not text.
    return page.encode(errors="replace").decode()


def _for_script(chart: Chart) -> Spec:
    views = [{"data": view["data"], "layout": view["layout"]} for view in chart.views.values()]
    return {"views": views, **(chart.script or {})}


def _web_file(name: str) -> str:
    return files("berthwise.report.web").joinpath(name).read_text(encoding="utf-8")


def _fingerprint(script: str) -> str:
    """The page's security policy lets only scripts with these fingerprints run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
