"""A plan as one page to print, which needs nothing else and runs no script."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from berthwise.display.plan_tables import plan_headline, plan_tables, plan_verdict
from berthwise.live.plan import Plan
from berthwise.live.port import Port
from berthwise.report.plan_chart import WIDTH, plan_charts

MARK = '<meta name="generator" content="Berthwise plan">'
"""Tells a page that may be replaced."""


def plan_page(port: Port, plan: Plan) -> str:
    """The chart of time against place, and the tables."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = files("berthwise.report.web").joinpath("plan.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        mark=MARK,
        headline=plan_headline(plan),
        verdict=plan_verdict(plan),
        timezone=port.timezone,
        charts=plan_charts(port.places, plan),
        width=WIDTH,
        tables=sorted(plan_tables(plan), key=lambda table: table.title != "Conflicts"),
        warnings=plan.warnings,
    )
