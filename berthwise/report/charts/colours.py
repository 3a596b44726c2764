"""Colours that colour-blind readers can tell apart: Okabe and Ito's for policies, Paul Tol's for classes."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from berthwise.display.summary import Summary
from berthwise.report.charts.chart import literal

# The built-in policies keep their colours from report to report.
_RESERVED = ("fcfs", "pso", "spt", "pso-classic", "logged", "pso-fair", "fcfs-advised")
POLICY_COLOURS = ("#E69F00", "#0072B2", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#F0E442")
_DASHES = ("solid", "solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_SYMBOLS = ("square", "circle", "diamond", "triangle-up", "triangle-down", "star", "hexagon")
CLASS_COLOURS = ("#88CCEE", "#DDCC77", "#882255", "#44AA99", "#332288", "#CC6677", "#117733", "#999933")
OTHER_CLASSES = "#DDDDDD"
UNSTEADY = {"overloaded": "overloaded", "growing": "queue grows"}


class PolicyStyle(NamedTuple):
    """How a policy is drawn. Dash and symbol serve where colour cannot; `name` is safe for Plotly."""

    name: str
    colour: str
    dash: str
    symbol: str

    def tint(self, opacity: float) -> str:
        return f"rgba({','.join(map(str, bytes.fromhex(self.colour[1:])))},{opacity})"


PolicyStyles = dict[str, PolicyStyle]


def policy_styles(policies: Iterable[str], case: Summary | None = None) -> PolicyStyles:
    """With a case, the name of a policy says if it does not keep up there."""
    policies = list(policies)
    taken = {_RESERVED.index(policy) for policy in policies if policy in _RESERVED}
    spare = (number for number in count() if number not in taken)
    styles = {}
    for policy in policies:
        number = _RESERVED.index(policy) if policy in _RESERVED else next(spare)
        state = UNSTEADY.get(case["state"][policy]) if case else None
        name = literal(policy) + (f" ({state})" if state else "")
        styles[policy] = PolicyStyle(
            name, *(own[number % len(own)] for own in (POLICY_COLOURS, _DASHES, _SYMBOLS))
        )
    return styles
