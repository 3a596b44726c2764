"""How well approach, changeover and closures are recovered from logs that were simulated with them.

python -m benchmarks.known_delays
"""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from scenarios.library.lookup import open_source
from scenarios.logs.quay.delays import estimate_delays
from scenarios.traffic.preparing import CaseMaker
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.simulation.port import simulate

_CLOSURES = 8
_DELAYS = ((0, 0, 0), (1.5, 2, 0), (1.5, 2, 24), (3, 0.5, 48))
"""The hours of the approach, of a changeover and of each closure."""


def _alike(count: int) -> dict[str, Any]:
    hours = {"distribution": "lognormal", "mean": 20, "cv": 0.45}
    return {
        "berths": [{"name": f"B{number}"} for number in range(count)],
        "ship_classes": [{"name": "ship", "handling_hours": hours}],
        "arrivals": {"occupancy": 0.5},
    }


def _recovered(port: Any, load: float, true: tuple[float, float, float], stops_work: bool) -> list[float]:
    """The approach, the changeover and the hours per true closure that a year under FCFS shows."""
    closure = {"kind": "closure", "hours": true[2], "stops_work": stops_work}
    changes = {
        "days": 365,
        "arrivals.occupancy": load,
        "port": {"approach_hours": true[0], "changeover_hours": true[1]},
        "disruptions": [closure | {"start_day": 20 + 41.3 * n} for n in range(_CLOSURES if true[2] else 0)],
    }
    case = CaseMaker(open_source(port), changes).case()
    drawn = case.draw(1)
    berth, start, end, from_m, _ = simulate(
        drawn.calls, drawn.briefing, FirstComeFirstServed(), disruptions=drawn.disruptions
    ).stays
    minutes = {"arrival": drawn.calls.arrival_min, "berthed": start, "departed": end}
    log = pd.DataFrame({key: times.astype("datetime64[m]") for key, times in minutes.items()}).assign(
        handling_hours=(end - start) / 60,
        terminal="",
        berth=berth.astype(str),
        length_m=drawn.calls.length_m,
        draft_m=drawn.calls.draft_m,
        from_m=from_m,
        to_m=from_m + drawn.calls.length_m,
    )
    tables = case.scenario.model_dump(exclude_none=True)
    found = estimate_delays(log, tables["berths"], tables["quays"])
    closed = sum(hours for _, hours in found.closures) / _CLOSURES
    return [found.port.get("approach_hours", 0), found.port.get("changeover_hours", 0), closed]


def main() -> None:
    """Print in how many logs each was within 20% of the truth, which for a true 0 means none found."""
    ports = {"2 berths": _alike(2), "4 berths": _alike(4)} | {n: n for n in ("mixed-quay", "container-quay")}
    rows = []
    for name, load, true, stops_work in product(ports, (0.4, 0.75, 0.97), _DELAYS, (False, True)):
        if true[2] or not stops_work:
            right = np.isclose(_recovered(ports[name], load, true, stops_work), true, rtol=0.2, atol=0)
            rows.append((name, load, f"{true[2]:g} h", *right))
    table = pd.DataFrame(rows, columns=["port", "load", "closures of", "approach", "changeover", "closures"])
    print(table[["approach", "changeover"]].agg(["sum", "count"]))
    print("Of 2 logs each:")
    print(table.pivot_table("closures", "port", ["closures of", "load"], "sum"))


if __name__ == "__main__":
    main()
