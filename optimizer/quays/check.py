"""A plain check of a schedule, in Python's exact numbers. It shares no code with any solver."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from optimizer.quays.problem import Mode, Quay, QuayProblem, Ship, Windows
from optimizer.quays.schedule import QuaySchedule


class _Stay(NamedTuple):
    quay: int
    start: int
    end: int
    from_cm: int
    cranes: int
    first_crane: int
    length_cm: int
    name: str
    fixed: bool = False


def violations(problem: QuayProblem, schedule: QuaySchedule) -> list[str]:
    """A sentence for each rule that the schedule breaks."""
    if any(len(column) != len(problem.ships) for column in schedule):
        return [f"the schedule does not hold exactly {len(problem.ships)} ships"]
    found = []
    stays: list[list[_Stay]] = [[] for _ in problem.quays]
    for ship, stay in zip(problem.ships, _stays(problem, schedule), strict=True):
        if (mode := _mode(ship, stay)) is None:
            found.append(f"{stay.name} may not use quay {stay.quay} with {stay.cranes} cranes")
            continue
        quay = problem.quays[stay.quay]
        rules = _time_rules(ship, mode, quay, stay) | _place_rules(ship, quay, stay)
        found += [f"{stay.name} {rule}" for rule, broken in rules.items() if broken]
        stays[stay.quay].append(stay)
    for number, fixed in enumerate(problem.fixed):
        stays[fixed.quay].append(_Stay(**fixed._asdict(), name=f"fixed stay {number}", fixed=True))
    for quay, at_quay in zip(problem.quays, stays, strict=True):
        found += _conflicts(quay, at_quay, problem.changeover)
    return found


def objective(problem: QuayProblem, schedule: QuaySchedule) -> float:
    """The cost of a schedule: an exact `int` where it is whole. Rates count as the decimals they print as."""
    hundredths: Counter[float] = Counter()  # of what is charged at each rate
    for ship, stay in zip(problem.ships, _stays(problem, schedule), strict=True):
        if (mode := _mode(ship, stay)) is None:
            raise ValueError(f"{stay.name} has no cost at quay {stay.quay} with {stay.cranes} cranes")
        hundredths[mode.cost] += 100
        hundredths[ship.weight] += 100 * (stay.end - ship.arrival)
        hundredths[ship.wait_cost] += 100 * (stay.start - ship.arrival)
        hundredths[ship.late_cost] += 100 * max(0, stay.end - ship.due)
        if not problem.quays[stay.quay].separate:
            hundredths[ship.distance_cost] += abs(stay.from_cm - ship.preferred_cm)
    total = Fraction(sum(Fraction(str(rate)) * amount for rate, amount in hundredths.items()), 100)
    return int(total) if total.denominator == 1 else float(total)


def _stays(problem: QuayProblem, schedule: QuaySchedule) -> list[_Stay]:
    lengths = [ship.length_cm for ship in problem.ships]
    names = [f"ship {number}" for number in range(len(lengths))]
    columns = [column.tolist() for column in schedule]
    return [_Stay(*row) for row in zip(*columns, lengths, names, strict=True)]


def _mode(ship: Ship, stay: _Stay) -> Mode | None:
    return next((mode for mode in ship.modes if mode.quay == stay.quay and mode.cranes == stay.cranes), None)


def _time_rules(ship: Ship, mode: Mode, quay: Quay, stay: _Stay) -> dict[str, bool]:
    return {
        "starts before it arrives": stay.start < ship.arrival,
        "starts before its quay opens": quay.opens is not None and stay.start < quay.opens,
        "starts outside its berthing windows": not _within(ship.berthing_windows, stay.start),
        "ends before it is handled": stay.end < stay.start + mode.handling,
        "ends outside its sailing windows": not _within(ship.sailing_windows, stay.end),
        "ends after its latest departure": ship.latest is not None and stay.end > ship.latest,
        "ends after its quay closes": quay.closes is not None and stay.end > quay.closes,
    }


def _within(windows: Windows | None, time: int) -> bool:
    if windows is None:
        return True
    begun = bisect_right(windows, time, key=lambda window: window[0])
    return begun > 0 and time <= windows[begun - 1][1]


def _place_rules(ship: Ship, quay: Quay, stay: _Stay) -> dict[str, bool]:
    if quay.fixed_cranes and quay.cranes is not None and stay.cranes:
        last_crane = stay.first_crane + stay.cranes - 1
        rules = {"uses a crane that does not exist": stay.first_crane < 1 or last_crane > quay.cranes}
    else:
        rules = {"has a first crane, but no fixed cranes": stay.first_crane != 0}
    if quay.separate:
        return rules | {"does not lie at the start of its berth": stay.from_cm != 0}
    to_cm = stay.from_cm + ship.length_cm
    outside = stay.from_cm < 0 or to_cm > quay.length_cm
    deep_cm = begin = 0
    for end, depth_cm in quay.depths:
        if depth_cm >= ship.draft_cm:
            deep_cm += max(0, min(end, to_cm) - max(begin, stay.from_cm))
        begin = end
    return rules | {
        "lies beyond an end of its quay": outside,
        "lies in water that is too shallow": bool(quay.depths) and not outside and deep_cm < ship.length_cm,
    }


def _conflicts(quay: Quay, stays: list[_Stay], changeover: int) -> Iterator[str]:
    """Each stay, as it starts, against those whose metres are still blocked."""
    blocking: list[_Stay] = []
    for stay in sorted(stays):
        blocking = [other for other in blocking if stay.start < other.end + changeover]
        for other in blocking:
            if not (stay.fixed and other.fixed) and (fault := _clash(quay, other, stay, changeover)):
                yield f"{other.name} and {stay.name} {fault} at quay {stay.quay}"
        blocking.append(stay)
        if quay.cranes is not None and not quay.fixed_cranes and stay.cranes:
            working = [other for other in blocking if other.cranes and stay.start < other.end]
            needed = sum(other.cranes for other in working)
            if needed > quay.cranes and not all(other.fixed for other in working):
                yield f"quay {stay.quay} needs {needed} cranes at time {stay.start}, and has {quay.cranes}"


def _clash(quay: Quay, first: _Stay, second: _Stay, changeover: int) -> str | None:
    """What is wrong between two stays, of which the second starts while the first blocks its metres."""
    if first.start >= second.end + changeover:
        return None
    together = second.start < min(first.end, second.end)
    lower, upper = (first, second) if first.from_cm <= second.from_cm else (second, first)
    between_cm = upper.from_cm - lower.from_cm - lower.length_cm
    if quay.separate or (lower.length_cm and upper.length_cm and between_cm < quay.clearance_cm):
        if not together:
            return "leave no time for the changeover"
        return "overlap" if quay.separate or between_cm < 0 else "do not keep the clearance"
    numbered = quay.fixed_cranes and quay.cranes is not None and lower.cranes and upper.cranes
    if together and numbered and lower.first_crane + lower.cranes > upper.first_crane:
        crossed = upper.first_crane + upper.cranes <= lower.first_crane
        return "have their cranes out of order" if crossed else "share a crane"
    return None
