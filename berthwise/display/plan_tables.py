"""A plan in words and tables, for the terminal, a notebook and the printed page."""

from collections import Counter
from datetime import datetime

from rich.cells import cell_len

from berthwise.display.text_table import TextTable
from berthwise.live.plan import Plan, PlannedCall, Remark
from scenarios.files.remarks import counted

_WAITING = {
    "plan": "This plan",
    "fcfs": "First come, first served",
    "line_up": "The line-up as it was",
    "plan_same_ships": "This plan, for the same calls",
}
_LESSER = ("Call", "Place", "ETA", "State", "Likely start, h", "End")
"""The columns that give way in a narrow terminal, in this order."""


def plan_headline(plan: Plan) -> str:
    return f"Plan for {plan.port} at {plan.now:%a %d %b %Y, %H:%M}" + (
        f", by {plan.policy}" if plan.policy else ""
    )


def plan_verdict(plan: Plan) -> str:
    """Such as `5 alongside, 34 expected; 2 changes; no conflict.`"""
    states = Counter(call.state for call in plan.calls)
    ships = ", ".join(
        f"{states[state]} {state}" for state in ("alongside", "waiting", "expected") if states[state]
    )
    changed, stuck = ({remark.call for remark in own} for own in (plan.changes, plan.conflicts))
    changes = f"{counted(len(changed), 'call')} changed" if changed else "no change"
    conflicts = f"{counted(len(stuck), 'call')} in conflict" if stuck else "no conflict"
    return f"{ships or 'No ship to plan'}; {changes}; {conflicts}."


def plan_tables(plan: Plan, room: int | None = None) -> list[TextTable]:
    """Those that have rows. With `room` for only so many characters, the calls lose their lesser columns."""
    tables = [
        _calls(plan, room),
        _remarks("Changes against what ships were last told", plan.changes, plan),
        _remarks("Conflicts", plan.conflicts, plan),
        _waiting(plan),
    ]
    return [table for table in tables if table.rows]


def _calls(plan: Plan, room: int | None, *, weekdays: bool = True) -> TextTable:
    """In too little room, times first lose their weekdays."""
    times = [time for call in plan.calls for time in (call.start, call.arrival) if time]
    far = any(abs((time - plan.now).days) > 14 for time in times)

    def when(time: datetime | None) -> str:
        return f"{time:{'%d %b' if far else '%a %d' if weekdays else '%d'} %H:%M}" if time else ""

    def cells(call: PlannedCall) -> dict[str, str]:
        due = call.state != "alongside"
        return {
            "Call": "" if call.vessel and call.call.startswith(f"{call.vessel} ") else call.call,
            "Vessel": call.vessel,
            "State": call.state + (", locked" if call.locked else ""),
            "Place": call.berth or "none",
            "Metres": _metres(call),
            "Cranes": str(call.cranes or ""),
            "ETA": when(call.arrival) if due else "",
            "Advised arrival": when(call.arrive_at) if due and call.arrive_at != call.arrival else "",
            "Start": when(call.start),
            "End": when(call.end),
            "Wait, h": f"{call.wait_h:.1f}" if due and call.wait_h is not None else "",
            "Likely start, h": _likely(call) if due else "",
        }

    rows = list(map(cells, plan.calls))
    header = [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]
    dropped = _too_many(header, rows, room) if room else []
    if weekdays and {"State", "Likely start, h", "End"} & set(dropped):
        return _calls(plan, room, weekdays=False)
    header = [name for name in header if name not in dropped]
    marked = "State" in dropped and any(call.locked or call.state == "alongside" for call in plan.calls)
    for call, row in zip(plan.calls, rows, strict=True) if marked else ():
        row["Wait, h"] = "in" if call.state == "alongside" else "*" * call.locked + row["Wait, h"]
    notes = {
        "Wait, h": "The wait runs from the ETA.",
        "Advised arrival": "A ship with an advised arrival can slow down.",
        "Likely start, h": "The likely start is against the plan's, in eight of ten sampled futures.",
    }
    note = " ".join(text for name, text in notes.items() if name in header)
    if marked:
        note += " A ship that is 'in' lies alongside, and * is locked."
    if dropped:
        note += f" A wider terminal, --json and --out also show: {'; '.join(dropped)}."
    labels = len({"Call", "Vessel", "State", "Place"} & set(header))
    return TextTable("", header, [[row[name] for name in header] for row in rows], note, labels)


def _too_many(header: list[str], rows: list[dict[str, str]], room: int) -> list[str]:
    widths = {name: 2 + max(map(cell_len, [*name.split(), *(row[name] for row in rows)])) for name in header}
    needed = {
        "Call": not all(row["Vessel"] for row in rows),
        "Place": len({row["Place"] for row in rows}) > 1 or "Metres" not in header,
    }
    dropped = []
    for name in _LESSER:
        if name in widths and not needed.get(name) and sum(widths.values()) - 2 > room:
            dropped.append(name)
            del widths[name]
    return dropped


def _metres(call: PlannedCall) -> str:
    return "" if call.from_m is None else f"{call.from_m:.0f}-{call.from_m + (call.length_m or 0):.0f}"


def _likely(call: PlannedCall) -> str:
    if not (call.start and call.likely_from and call.likely_until):
        return ""
    early, late = (
        (time - call.start).total_seconds() / 3600 for time in (call.likely_from, call.likely_until)
    )
    return f"{early:+z.1f} to {late:+z.1f}" if early or late else ""


def _remarks(title: str, remarks: list[Remark], plan: Plan) -> TextTable:
    vessels = {call.call: call.vessel for call in plan.state.calls}
    rows = [[remark.call, vessels.get(remark.call, ""), remark.reason] for remark in remarks]
    return TextTable(title, ["Call", "Vessel", "Reason"], rows, labels=3)


def _waiting(plan: Plan) -> TextTable:
    shown = {name: own for name, own in plan.waiting.items() if own.calls}
    rows = [
        [_WAITING.get(name, name), str(own.calls), f"{own.mean_wait_h:.2f}", f"{own.max_wait_h:.1f}"]
        for name, own in shown.items()
    ]
    note = "If every ETA and stay holds."
    if "line_up" in shown:
        note += " The line-up's own times are taken as they stand, even where they cannot be kept."
    return TextTable("Waiting", ["", "Calls", "Mean wait, h", "Longest, h"], rows, note)
