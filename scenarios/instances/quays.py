"""The quays of a problem, and the separate berths that stand beside them."""

from datetime import datetime
from typing import Any, NamedTuple

from optimizer.api import LONGEST_SPAN, Quay, places
from scenarios.instances.handling import MOST_CRANES
from scenarios.instances.table import Table

MOST_MOORINGS = 200
MOST_STRETCHES = 100
LONGEST_M = 100_000
DEEPEST_M = 100

BERTH_SIZE_KEYS = ("length_m", "depth_m")
_QUAY_KEYS = (
    "name", "length_m", "clearance_m", "depth_m", "depths", "cranes", "fixed_cranes", "opens", "closes",
)  # fmt: skip


class Mooring(NamedTuple):
    """A quay or a separate berth. The optimizer is not told a berth's size, which only bars some ships."""

    quay: Quay
    length_cm: int | None
    depth_cm: int | None
    """At its deepest."""

    def holds(self, length_cm: int, draft_cm: int) -> bool:
        """Whether a ship of this size can lie here when no other does."""
        return (
            (self.length_cm is None or length_cm <= self.length_cm)
            and (self.depth_cm is None or draft_cm <= self.depth_cm)
            and (len(self.quay.depths) < 2 or bool(places(self.quay, length_cm, draft_cm)))
        )


def read_moorings(top: Table, berths: dict[str, Table], zero: datetime | None) -> dict[str, Mooring]:
    """The berths and then the quays, by name."""
    quays = top.rows("quays", "quay", _QUAY_KEYS) if top.has("quays") else {}
    if (count := len(berths) + len(quays)) > MOST_MOORINGS:
        top.refuse(f"too large: {count:,} berths and quays, and the limit is {MOST_MOORINGS}")
    moorings = {name: _berth(berth, zero) for name, berth in berths.items()}
    for name, quay in quays.items():
        if name in moorings:
            quay.refuse("a berth has this name")
        moorings[name] = _quay(quay, zero)
    return moorings


def bounded_time(table: Table, key: str, value: Any, zero: datetime | None) -> int:
    """A time that is small enough for a `QuayProblem`."""
    time = table.as_time(key, value, zero)
    if abs(time) >= LONGEST_SPAN:
        table.refuse(f"'{key}' is too large: {time:,}, and the limit is {LONGEST_SPAN:,}")
    return time


def optional_time(table: Table, key: str, zero: datetime | None) -> int | None:
    """The `bounded_time` under a key, if there is one."""
    return bounded_time(table, key, table.content[key], zero) if table.has(key) else None


def _berth(berth: Table, zero: datetime | None) -> Mooring:
    return Mooring(
        _with_hours(Quay(separate=True), berth, zero),
        berth.centimetres("length_m", 0.01, LONGEST_M) if berth.has("length_m") else None,
        _depth_cm(berth) if berth.has("depth_m") else None,
    )


def _quay(table: Table, zero: datetime | None) -> Mooring:
    length_cm = table.centimetres("length_m", 0.01, LONGEST_M)
    fixed = table.content["fixed_cranes"] if table.has("fixed_cranes") else False
    if not isinstance(fixed, bool):
        table.refuse(f"'fixed_cranes' must be true or false, got {fixed!r:.40}")
    if fixed and not table.has("cranes"):
        table.refuse("'fixed_cranes' needs 'cranes', the number that the quay has")
    quay = Quay(
        length_cm,
        clearance_cm=table.centimetres("clearance_m", 0, LONGEST_M) if table.has("clearance_m") else 0,
        depths=_depths(table, length_cm),
        cranes=table.count("cranes", table.need("cranes"), MOST_CRANES) if table.has("cranes") else None,
        fixed_cranes=fixed,
    )
    deepest_cm = max((depth_cm for _, depth_cm in quay.depths), default=None)
    return Mooring(_with_hours(quay, table, zero), length_cm, deepest_cm)


def _with_hours(quay: Quay, table: Table, zero: datetime | None) -> Quay:
    return quay._replace(
        opens=optional_time(table, "opens", zero), closes=optional_time(table, "closes", zero)
    )


def _depth_cm(table: Table) -> int:
    return table.centimetres("depth_m", 0.01, DEEPEST_M)


def _depths(quay: Table, length_cm: int) -> tuple[tuple[int, int], ...]:
    if not quay.has("depths"):
        return ((length_cm, _depth_cm(quay)),) if quay.has("depth_m") else ()
    if quay.has("depth_m"):
        quay.refuse("give 'depth_m' or 'depths', not both")
    given = quay.content["depths"]
    if not isinstance(given, list | tuple) or not given:
        quay.refuse("'depths' must be a list of stretches, such as [{ to_m = 400, depth_m = 12 }]")
    if len(given) > MOST_STRETCHES:
        quay.refuse(f"too large: {len(given):,} stretches in 'depths', and the limit is {MOST_STRETCHES}")
    depths, reached_cm = [], 0
    for number, content in enumerate(given, start=1):
        stretch = Table(f"{quay.place}, stretch {number} of 'depths'", content, ("to_m", "depth_m"))
        to_cm = stretch.centimetres("to_m", 0.01, LONGEST_M)
        if to_cm <= reached_cm:
            stretch.refuse(f"'to_m' must be past {metres(reached_cm)}, where the stretch before it ends")
        depths.append((to_cm, _depth_cm(stretch)))
        reached_cm = to_cm
    if reached_cm != length_cm:
        quay.refuse(f"'depths' end at {metres(reached_cm)}, but the quay ends at {metres(length_cm)}")
    return tuple(depths)


def metres(length_cm: int) -> str:
    """A length for a message."""
    return f"{length_cm / 100:.8g} m"
