"""How quick, how good and how steady a plan for a line-up is.

python -m benchmarks.planning [generated] [real]
"""

import sys
from datetime import datetime, timedelta
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

import pandas as pd

import berthwise
from berthwise.live.plan import Plan
from berthwise.live.planning import make_plan, prepare
from berthwise.live.port import Port
from berthwise.live.state import State
from scenarios.library.lookup import open_source
from scenarios.line_ups.port_calls import PortCall

_SCENARIOS = "six-berths", "mixed-quay", "container-quay", "tidal-port"
_SHIPS = 100, 300
_LATE_SHIPS, _LATE = 8, timedelta(hours=6)
_SHARED = Path("../shared")
_HPNT = {"berths": [{"name": name} for name in ("T1", "T2", "T3")]}


def _line_up(scenario: str, ships: int) -> list[PortCall]:
    """The first ships of a simulation, told nothing. At a quay they have the moves that gave their stays."""
    calls = berthwise.run(scenario, policy="fcfs", replications=1, workers=1, set={"days": 150}).calls
    quays = {quay.name: quay for quay in Port(open_source(scenario)).places if hasattr(quay, "cranes")}
    line_up = []
    for row in calls.sort_values("arrival")[:ships].to_dict("records"):
        known: dict[str, Any] = {key: row[key] for key in ("length_m", "draft_m") if pd.notna(row.get(key))}
        quay: Any = quays.get(row["berth"])
        if quay and row["cranes"] > 0:
            rate = quay.crane_moves_per_hour * row["cranes"] ** quay.crane_exponent
            known["moves"] = round((row["handling_h"] - quay.fixed_hours) * rate)
        known |= {"ship_class": row["class"], "handling_hours": row["handling_h"]}
        line_up.append(PortCall(call=row["call"], arrival=row["arrival"].to_pydatetime(), **known))
    return line_up


def _others_moved(port: Port, plan: Plan, late: PortCall) -> int:
    calls = [
        own.changed(arrival=own.start + _LATE) if own is late and own.start else own
        for own in plan.state.calls
    ]
    return sum(own.call != late.call for own in make_plan(port, State(calls=tuple(calls)), plan.now).changes)


def _waits(plan: Plan, name: str) -> str:
    waiting = plan.waiting[name]
    return f"{waiting.mean_wait_h:.1f} ({waiting.max_wait_h:.0f})"


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def generated() -> None:
    _row("Scenario", "Ships", "Seconds", "Plan", "FCFS", "Conflicts", "Changes again", "Moved by a late ship")
    for scenario in _SCENARIOS:
        port, calls = Port(open_source(scenario)), _line_up(scenario, max(_SHIPS))
        prepare(port, now := calls[0].arrival)
        for ships in _SHIPS:
            began = process_time()
            plan = make_plan(port, State(calls=tuple(calls[:ships])), now)
            seconds, again = process_time() - began, make_plan(port, plan.state, now, seed=1234)
            late = plan.state.calls[5 :: ships // _LATE_SHIPS][:_LATE_SHIPS] if ships == min(_SHIPS) else ()
            moved = [_others_moved(port, plan, call) for call in late]
            figures = _waits(plan, "plan"), _waits(plan, "fcfs"), len(plan.conflicts), len(again.changes)
            spread = f"{mean(moved):.1f} ({max(moved)})" if moved else ""
            _row(scenario, len(plan.calls), f"{seconds:.2f}", *figures, spread)


def _saved_at(export: Path) -> datetime:
    """An export does not say when it was saved: take its last berthing that has happened, or else noon."""
    rows = pd.read_csv(export)
    berthed = rows.loc[rows["상태"] == "ARRIVED", "접안예정일시"]
    return datetime.fromisoformat(berthed.max() if len(berthed) else f"{export.stem} 12:00")


def _figures(result: berthwise.PlanResult) -> list[object]:
    waiting = result.waiting
    waits = (
        f"{waiting['mean_wait_h'][name]:.2f} ({waiting['max_wait_h'][name]:.0f})"
        for name in ("plan", "fcfs", "line_up")
    )
    return [waiting["calls"]["plan"], *waits, len(result.changes), len(result.conflicts)]


def _slots(export: Path) -> dict[str, tuple[str, str]]:
    """The terminal's own berth and start for each ship that has not berthed."""
    rows = pd.read_csv(export).query("상태 == 'PLANNED'")
    return {row["모선항차"]: (row["선석"][:2], row["접안예정일시"]) for row in rows.to_dict("records")}


def real() -> None:
    """Each export is planned alone, and HPNT's also as news on top of the plan of the day before."""
    columns = "To berth", "Plan", "FCFS", "Line-up", "Changes", "Conflicts"
    _row("Line-up", *columns, "Terminal's changes", *(f"On top: {name}" for name in columns))
    folder = _SHARED / "data/line-ups"
    busan, sinseondae = folder / "busan-2025-10-27.xlsx", _SHARED / "scenarios/sinseondae.toml"
    _row(busan.stem, *_figures(berthwise.plan(sinseondae, busan, now="2025-10-27 18:29")))
    earlier: list[Path] = []
    told: dict[str, tuple[str, str]] = {}
    with TemporaryDirectory() as temporary:
        for export in sorted(folder.glob("hpnt/*.csv")):
            now, slots, out = _saved_at(export), _slots(export), Path(temporary, export.name)
            changes = sum(told.get(call, slot) != slot for call, slot in slots.items())
            alone = berthwise.plan(_HPNT, export, now=now)
            on_top = berthwise.plan(_HPNT, earlier, export, now=now, out=out)
            _row(export.stem, *_figures(alone), changes if told else "", *_figures(on_top))
            earlier, told = [out], slots


if __name__ == "__main__":
    for part in generated, real:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
