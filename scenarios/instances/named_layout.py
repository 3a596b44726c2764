"""A planner's own problem, with named ships, berths and quays, as parsed from JSON or TOML."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from numbers import Real
from typing import Any

import numpy as np

from optimizer.api import FORBIDDEN, NEVER, Problem, ProblemError, QuayProblem
from scenarios.instances import quay_ships, quays
from scenarios.instances.handling import handling_by_berth
from scenarios.instances.table import Table

_TOP_KEYS = ("format", "name", "berths", "ships")
_BERTH_KEYS = ("name", "opens", "closes")
_SHIP_KEYS = ("name", "arrival", "handling", "handling_hours", "berths", "latest_departure", "weight")


@dataclass(frozen=True)
class Instance:
    """A problem with the names that its file gave.

    Attributes:
        berths: The separate berths, then the quays.
        time_zero: Where the file gave dates, the problem counts minutes from this one.
    """

    name: str
    problem: Problem | QuayProblem
    ships: list[str]
    berths: list[str]
    time_zero: datetime | None = None


def read_named(source: str, content: Any, default_name: str) -> Instance:
    """The instance that parsed JSON or TOML describes. `source` starts each error message.

    It is a `QuayProblem` if it uses any key that the plain problem of separate berths lacks.
    """
    quay_top_keys = ("quays", *quay_ships.WINDOW_KEYS)
    top = Table(source, content, _TOP_KEYS + quay_top_keys)
    if top.content.get("format") not in (None, 1, "1"):
        top.refuse(f"format {top.content['format']!r} is not known to this version, which reads format 1")
    if not top.has("berths") and not top.has("quays"):
        top.refuse("'berths' is missing. Give 'berths', 'quays' or both.")
    berths = top.rows("berths", "berth", _BERTH_KEYS + quays.BERTH_SIZE_KEYS) if top.has("berths") else {}
    ships = top.rows("ships", "ship", _SHIP_KEYS + quay_ships.KEYS)
    zero = _time_zero(list(ships.values()))
    names = list(berths)
    problem: Problem | QuayProblem
    try:
        if (
            _uses([top], quay_top_keys)
            or _uses(berths.values(), quays.BERTH_SIZE_KEYS)
            or _uses(ships.values(), quay_ships.KEYS)
        ):
            moorings = quays.read_moorings(top, berths, zero)
            names = list(moorings)
            problem = QuayProblem(
                [mooring.quay for mooring in moorings.values()],
                quay_ships.read_ships(top, list(ships.values()), moorings, zero),
            )
        else:
            problem = _berth_problem(berths, list(ships.values()), zero)
    except ProblemError as error:
        top.refuse(str(error))
    return Instance(str(top.content.get("name", default_name)), problem, list(ships), names, zero)


def _uses(tables: Iterable[Table], keys: tuple[str, ...]) -> bool:
    return any(key in keys and table.has(key) for table in tables for key in table.content)


def _time_zero(ships: list[Table]) -> datetime | None:
    """The midnight before the first arrival, or None in a file without dates."""
    if not ships or isinstance(ships[0].need("arrival"), Real):
        return None
    first = ships[0].date("arrival", ships[0].need("arrival"))
    earliest = min(ship.time("arrival", first) for ship in ships)
    return (first + timedelta(minutes=earliest)).replace(hour=0, minute=0)


def _berth_problem(berths: dict[str, Table], ships: list[Table], zero: datetime | None) -> Problem:
    arrival = [ship.time("arrival", zero) for ship in ships]
    allowed = (handling_by_berth(ship, berths, dated=zero is not None) for ship in ships)
    handling = [[times.get(berth, FORBIDDEN) for berth in berths] for times in allowed]
    return Problem(
        arrival,
        np.array(handling).reshape(len(ships), len(berths)),
        opens=[berth.time("opens", zero, min(arrival, default=0)) for berth in berths.values()],
        closes=[berth.time("closes", zero, NEVER) for berth in berths.values()],
        latest=[ship.time("latest_departure", zero, NEVER) for ship in ships],
        weight=[ship.rate("weight", 1.0) for ship in ships],
    )
