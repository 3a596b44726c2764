"""The constraints that keep the ships of one quay apart, in metres and in cranes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from optimizer.quays.exact.scaling import Scaling
from optimizer.quays.problem import Quay, QuayProblem


class Rectangle(NamedTuple):
    """A stay at one quay: variables for a ship, and numbers for a fixed stay.

    Attributes:
        present: Whether the ship is at this quay.
        size: Its length and one clearance.
        craneless: The literals of its modes without cranes.
        first, last: Its first possible start and its last possible end.
    """

    present: Any
    start: Any
    stay: Any
    end: Any
    place: Any
    size: int
    first_crane: Any
    cranes: Any
    craneless: list[Any]
    first: int
    last: int


def add_conflicts(
    program: Any, problem: QuayProblem, scaling: Scaling, number: int, ships: list[Rectangle]
) -> Iterator[None]:
    """Add the constraints of one quay, with a pause after each ship."""
    quay, changeover = problem.quays[number], problem.changeover // scaling.time_step
    fixed = list(_fixed_rectangles(problem, scaling, number))
    _add_metres(program, quay, scaling, [*ships, *_disjoint(fixed, changeover)], changeover)
    numbered = quay.fixed_cranes and quay.cranes is not None and not quay.separate
    if quay.cranes is not None and not quay.separate:
        _add_crane_count(program, quay.cranes, ships, fixed, numbered)
    for index, ship in enumerate(ships):
        for other in [*(ships[:index] if numbered else ()), *fixed]:
            if other.size and ship.first < other.last + changeover and other.first < ship.last + changeover:
                _add_pair(program, ship, other, changeover, numbered)
        yield


def _fixed_rectangles(problem: QuayProblem, scaling: Scaling, number: int) -> Iterator[Rectangle]:
    quay, changeover = problem.quays[number], problem.changeover // scaling.time_step
    for stay in problem.fixed:
        start, end = max(-changeover - 1, scaling.step(stay.start)), scaling.step(stay.end)
        if stay.quay == number and end + changeover > 0:
            size = stay.length_cm and (stay.length_cm + quay.clearance_cm) // scaling.step_cm
            metres = (0, 1) if quay.separate else (stay.from_cm // scaling.step_cm, size)
            cranes, craneless = (stay.first_crane, stay.cranes), [] if stay.cranes and start < end else [True]
            yield Rectangle(True, start, end - start, end, *metres, *cranes, craneless, start, end)


def _disjoint(fixed: list[Rectangle], changeover: int) -> list[Rectangle]:
    """Fixed stays that do not overlap each other, which others may. Pairs keep the ships clear of all."""
    kept: list[Rectangle] = []
    for new in fixed:
        near = [old for old in kept if old.start < new.end + changeover and new.start < old.end + changeover]
        overlaps = any(old.place < new.place + new.size and new.place < old.place + old.size for old in near)
        if new.size and new.stay + changeover > 0 and not overlaps:
            kept.append(new)
    return kept


def _add_metres(program: Any, quay: Quay, scaling: Scaling, stays: list[Rectangle], changeover: int) -> None:
    times = [
        program.new_optional_interval_var(r.start, r.stay + changeover, r.end + changeover, r.present, "")
        for r in stays
    ]
    if quay.separate:
        program.add_no_overlap(times)
        return
    metres = [program.new_optional_fixed_size_interval_var(r.place, r.size, r.present, "") for r in stays]
    program.add_no_overlap_2d(times, metres)
    # Redundant, but it bounds the cost far sooner. A fixed stay may reach beyond an end of the quay.
    length = (quay.length_cm + quay.clearance_cm) // scaling.step_cm
    sizes = [
        max(0, min(length, r.place + r.size) - max(0, r.place)) if r.present is True else r.size
        for r in stays
    ]
    program.add_cumulative(times, sizes, length)


def _add_crane_count(
    program: Any, pool: int, ships: list[Rectangle], fixed: list[Rectangle], numbered: bool
) -> None:
    """With fixed cranes this is redundant, and fixed stays that share a crane count it once."""
    times = [program.new_optional_interval_var(r.start, r.stay, r.end, r.present, "") for r in ships]
    cranes = [ship.cranes for ship in ships]
    for begin, end in pairwise(sorted({time for stay in fixed for time in (stay.start, stay.end)})):
        working = [stay for stay in fixed if stay.start <= begin < stay.end]
        taken = sum(stay.cranes for stay in working)
        if numbered:
            taken = sum(any(0 <= c - s.first_crane < s.cranes for s in working) for c in range(1, pool + 1))
        times.append(program.new_fixed_size_interval_var(begin, end - begin, ""))
        cranes.append(min(pool, taken))
    program.add_cumulative(times, cranes, pool)


def _add_pair(program: Any, one: Rectangle, two: Rectangle, changeover: int, numbered: bool) -> None:
    """One stay is before the other, or below it, and then so are its fixed cranes while both work."""
    ways = [~stay.present for stay in (one, two) if stay.present is not True]
    craneless = [*one.craneless, *two.craneless]
    with_cranes = numbered and not any(literal is True for literal in craneless)
    in_turn = []
    for a, b in ((one, two), (two, one)):
        before = program.new_bool_var("")
        program.add(a.end + changeover <= b.start).only_enforce_if(before)
        ways.append(before)
        if with_cranes and changeover:  # cranes are free sooner than metres
            in_turn.append(program.new_bool_var(""))
            program.add(a.end <= b.start).only_enforce_if(in_turn[-1])
    for a, b in ((one, two), (two, one)):
        below = program.new_bool_var("")
        program.add(a.place + a.size <= b.place).only_enforce_if(below)
        ways.append(below)
        if with_cranes:
            both_work = [~literal for literal in (*craneless, *in_turn)]
            program.add(a.first_crane + a.cranes <= b.first_crane).only_enforce_if([below, *both_work])
    program.add_bool_or(ways)
