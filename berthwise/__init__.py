"""Simulate a quay, and judge rolling-horizon particle swarm berth planning against FCFS.

The names in `__all__` are the whole public interface. Each is imported when it is first used, so that
`berthwise --help` need not wait for NumPy, pandas or Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from berthwise import _packages

if TYPE_CHECKING:
    from berthwise.api.library import list_scenarios, scenario_text
    from berthwise.api.logs import FitResult, ImportResult, fit, import_log
    from berthwise.api.plan_result import PlanResult
    from berthwise.api.planning import plan
    from berthwise.api.results import Results, load_results
    from berthwise.api.saving import write_report
    from berthwise.api.solving import SolveResult, solve
    from berthwise.api.studies import compare, run, stress
    from terminal.errors import InputError
    from terminal.model.berths import Berth
    from terminal.model.disruptions import Disruption
    from terminal.model.quays import Quay
    from terminal.model.rules import Room
    from terminal.model.view import BerthState, Briefing, Decision, Placement, QuayState, Ship, Slot, View
    from terminal.policies.protocol import Policy, PolicyError

__version__ = "0.1.0"
__all__ = [
    "Berth", "BerthState", "Briefing", "Decision", "Disruption", "FitResult", "ImportResult", "InputError",
    "Placement", "PlanResult", "Policy", "PolicyError", "Quay", "QuayState", "Results", "Room", "Ship",
    "Slot", "SolveResult", "View", "compare", "fit", "import_log", "list_scenarios", "load_results", "plan",
    "run", "scenario_text", "solve", "stress", "write_report",
]  # fmt: skip

_HOMES = {
    "berthwise.api.library": ("list_scenarios", "scenario_text"),
    "berthwise.api.logs": ("FitResult", "ImportResult", "fit", "import_log"),
    "berthwise.api.plan_result": ("PlanResult",),
    "berthwise.api.planning": ("plan",),
    "berthwise.api.results": ("Results", "load_results"),
    "berthwise.api.saving": ("write_report",),
    "berthwise.api.solving": ("SolveResult", "solve"),
    "berthwise.api.studies": ("compare", "run", "stress"),
    "terminal.errors": ("InputError",),
    "terminal.model.berths": ("Berth",),
    "terminal.model.disruptions": ("Disruption",),
    "terminal.policies.protocol": ("Policy", "PolicyError"),
    "terminal.model.view": (
        "BerthState",
        "Briefing",
        "Decision",
        "Placement",
        "QuayState",
        "Ship",
        "Slot",
        "View",
    ),
    "terminal.model.quays": ("Quay",),
    "terminal.model.rules": ("Room",),
}

_packages.pin()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module 'berthwise' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
