"""What the summary of `solve` says of a problem with quays, cranes or windows."""

from collections.abc import Iterator
from typing import Any

from optimizer.api import Quay, QuayProblem, QuaySchedule, Windows


def quay_findings(problem: QuayProblem, schedule: QuaySchedule | None) -> dict[str, Any]:
    """The schedule, if there is a feasible one, and all that its chart shows of the problem."""
    windows: dict[Windows, int] = {}
    numbers: dict[int, int] = {}  # by identity: to hash the file's long list for each ship would be slow

    def number(own: Windows | None) -> int | None:
        if own is not None and id(own) not in numbers:
            numbers[id(own)] = windows.setdefault(own, len(windows))
        return numbers.get(id(own))

    details = [
        {
            "length_m": ship.length_cm / 100 or None,
            "draft_m": ship.draft_cm / 100 or None,
            "due": ship.due if ship.late_cost else None,
            "preferred_m": ship.preferred_cm / 100 if ship.distance_cost else None,
            "berthing_windows": number(ship.berthing_windows),
            "sailing_windows": number(ship.sailing_windows),
        }
        for ship in problem.ships
    ]
    stays = [] if schedule is None else list(_stays(problem, schedule))
    return {
        "schedule": [stay for stay, _ in stays],
        "arrivals": [ship.arrival for ship in problem.ships],
        "handling": [handling for _, handling in stays],
        "quays": list(map(_quay, problem.quays)),
        "ship_details": details,
        "windows": [list(map(list, own)) for own in windows],
    }


def _stays(problem: QuayProblem, schedule: QuaySchedule) -> Iterator[tuple[dict[str, Any], int]]:
    """Each ship's entry, and the time that its handling takes."""
    rows = zip(*(column.tolist() for column in schedule), strict=True)
    for ship, (berth, start, end, from_cm, cranes, first_crane) in enumerate(rows):
        quay = problem.quays[berth]
        stay = {"ship": ship, "berth": berth, "start": start, "end": end} | {
            "from_m": None if quay.separate else from_cm / 100,
            "cranes": cranes if cranes or quay.cranes is not None else None,
            "first_crane": first_crane or None,
        }
        modes = problem.ships[ship].modes
        yield stay, next(mode.handling for mode in modes if (mode.quay, mode.cranes) == (berth, cranes))


def _quay(quay: Quay) -> dict[str, Any]:
    return {
        "length_m": None if quay.separate else quay.length_cm / 100,
        "depths": [{"to_m": to_cm / 100, "depth_m": depth_cm / 100} for to_cm, depth_cm in quay.depths],
        "cranes": quay.cranes,
        "fixed_cranes": quay.fixed_cranes,
        "opens": quay.opens,
        "closes": quay.closes,
    }
