"""The ships of a problem with quays, cranes, windows or costs beyond `weight`."""

from datetime import datetime

from optimizer.api import MOST_MODES, MOST_SHIPS, Mode, Ship, Windows
from scenarios.instances.handling import BY_CRANES_KEYS, Handling, handling_by_berth_and_cranes
from scenarios.instances.quays import DEEPEST_M, LONGEST_M, Mooring, bounded_time, metres, optional_time
from scenarios.instances.table import Table

MOST_WINDOWS = 10_000

WINDOW_KEYS = ("berthing_windows", "sailing_windows")
KEYS = (
    "length_m", "draft_m", "cranes", *BY_CRANES_KEYS, *WINDOW_KEYS,
    "wait_cost", "due", "late_cost", "preferred_m", "distance_cost",
)  # fmt: skip
"""Those that the plain problem of separate berths lacks."""


def read_ships(
    top: Table, tables: list[Table], moorings: dict[str, Mooring], zero: datetime | None
) -> list[Ship]:
    """Each ship with all the ways to serve it. Those without windows of their own share the file's."""
    if len(tables) > MOST_SHIPS:
        top.refuse(f"too large: {len(tables):,} ships, and the limit is {MOST_SHIPS:,}")
    berthing, sailing = (_windows(top, key, zero) for key in WINDOW_KEYS)
    ships, modes = [], 0
    for table in tables:
        for rate, needed in (("late_cost", "due"), ("distance_cost", "preferred_m")):
            if table.rate(rate, 0.0) and not table.has(needed):
                table.refuse(f"'{rate}' needs '{needed}'")
        length_cm = table.centimetres("length_m", 0.01, LONGEST_M) if table.has("length_m") else 0
        draft_cm = table.centimetres("draft_m", 0, DEEPEST_M) if table.has("draft_m") else 0
        handling = handling_by_berth_and_cranes(table, moorings, dated=zero is not None)
        ship = Ship(
            arrival=bounded_time(table, "arrival", table.need("arrival"), zero),
            modes=_modes(table, handling, moorings, length_cm, draft_cm),
            length_cm=length_cm,
            draft_cm=draft_cm,
            latest=optional_time(table, "latest_departure", zero),
            berthing_windows=_windows(table, "berthing_windows", zero) or berthing,
            sailing_windows=_windows(table, "sailing_windows", zero) or sailing,
            weight=table.rate("weight", 1.0),
            wait_cost=table.rate("wait_cost", 0.0),
            due=optional_time(table, "due", zero) or 0,
            late_cost=table.rate("late_cost", 0.0),
            preferred_cm=table.centimetres("preferred_m", 0, LONGEST_M) if table.has("preferred_m") else 0,
            distance_cost=table.rate("distance_cost", 0.0),
        )
        ships.append(ship)
        if (modes := modes + len(ship.modes)) > MOST_MODES:
            top.refuse(
                f"too large: more than {MOST_MODES:,} ways to serve the ships, counting each ship at each "
                "berth or quay with each number of cranes"
            )
    return ships


def _modes(
    ship: Table, handling: dict[str, Handling], moorings: dict[str, Mooring], length_cm: int, draft_cm: int
) -> tuple[Mode, ...]:
    modes = []
    for number, (name, mooring) in enumerate(moorings.items()):
        if name not in handling:
            continue
        times, quay = handling[name], mooring.quay
        if not length_cm and not quay.separate:
            ship.refuse(f"'length_m' is missing, and the quay {name!r} needs it")
        if not all(times.values()):
            ship.refuse("its handling must take some time: at least 1, or with dates a minute")
        if not mooring.holds(length_cm, draft_cm):
            continue
        if quay.cranes is None:  # cranes cost nothing here, so the quickest way is the best
            cranes = min(times, key=times.__getitem__)
            modes.append(Mode(number, cranes, times[cranes]))
        else:
            modes += [Mode(number, cranes, time) for cranes, time in times.items() if cranes <= quay.cranes]
    if not modes:
        fewest = min(min(times) for times in handling.values())
        ship.refuse(_why_nowhere([moorings[name] for name in handling], length_cm, draft_cm, fewest))
    return tuple(modes)


def _why_nowhere(allowed: list[Mooring], length_cm: int, draft_cm: int, cranes: int) -> str:
    kinds = {"berth" if mooring.quay.separate else "quay" for mooring in allowed}
    kind = " or ".join(sorted(kinds))
    if holding := [mooring for mooring in allowed if mooring.holds(length_cm, draft_cm)]:
        most = max(mooring.quay.cranes or 0 for mooring in holding)
        return f"it needs at least {cranes} cranes, but no quay that it fits has more than {most}"
    if not (long_enough := [mooring for mooring in allowed if mooring.holds(length_cm, 0)]):
        longest = metres(max(mooring.length_cm or 0 for mooring in allowed))
        return (
            f"it is too long for every {kind} that it may use: {metres(length_cm)}, against {longest} at most"
        )
    deepest_cm = max(mooring.depth_cm or 0 for mooring in long_enough)
    too_deep = f"it is too deep for every {kind} that it may use and is long enough"
    if deepest_cm < draft_cm:
        return f"{too_deep}: a draft of {metres(draft_cm)}, against a depth of {metres(deepest_cm)} at most"
    return f"{too_deep}: no stretch of {metres(length_cm)} has the depth for a draft of {metres(draft_cm)}"


def _windows(table: Table, key: str, zero: datetime | None) -> Windows | None:
    """In order, with those that overlap joined."""
    if not table.has(key):
        return None
    given = table.content[key]
    if not isinstance(given, list | tuple) or not given:
        table.refuse(f"'{key}' must be a list of one or more [from, until]. Leave it out to allow any time.")
    if len(given) > MOST_WINDOWS:
        table.refuse(f"too large: {len(given):,} windows in '{key}', and the limit is {MOST_WINDOWS:,}")
    spans = []
    for number, window in enumerate(given, start=1):
        if not isinstance(window, list | tuple) or len(window) != 2:
            table.refuse(f"window {number} of '{key}' must be a pair [from, until], got {window!r:.60}")
        begin, end = bounded_time(table, key, window[0], zero), bounded_time(table, key, window[1], zero)
        if end < begin:
            table.refuse(f"window {number} of '{key}' runs backwards, from {window[0]} to {window[1]}")
        spans.append((begin, end))
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(spans):
        if joined and begin <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((begin, end))
    return tuple(joined)
