"""A plain check of a schedule, in Python's exact numbers. It shares no code with any solver."""

import math
from itertools import pairwise

from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import Schedule


def violations(problem: Problem, schedule: Schedule) -> list[str]:
    """A sentence for each rule that the schedule breaks."""
    if any(len(column) != problem.ships for column in schedule):
        return [f"the schedule does not hold exactly {problem.ships} ships"]
    found = []
    stays = []
    for ship, (berth, start, end) in enumerate(_rows(schedule)):
        if not 0 <= berth < problem.berths or problem.handling[ship, berth] == FORBIDDEN:
            found.append(f"ship {ship} may not use berth {berth}")
            continue
        rules = {
            "starts before it arrives": start < int(problem.arrival[ship]),
            f"starts before berth {berth} opens": start < int(problem.opens[berth]),
            "does not stay for its handling time": end - start != int(problem.handling[ship, berth]),
            "ends after its latest departure": end > int(problem.latest[ship]),
            f"ends after berth {berth} closes": end > int(problem.closes[berth]),
        }
        found += [f"ship {ship} {rule}" for rule, broken in rules.items() if broken]
        stays.append((berth, start, end, ship))
    for (berth, _, end, ship), (next_berth, next_start, _, next_ship) in pairwise(sorted(stays)):
        if berth == next_berth and next_start < end:
            found.append(f"ships {ship} and {next_ship} overlap at berth {berth}")
    return found


def objective(problem: Problem, schedule: Schedule) -> float:
    """The cost of a schedule: an exact `int` where all weights and berth costs are whole numbers."""
    terms = [
        (
            float(problem.weight[ship]),
            end - int(problem.arrival[ship]),
            float(problem.berth_cost[ship, berth]),
        )
        for ship, (berth, _, end) in enumerate(_rows(schedule))
    ]
    if problem.has_whole_costs():
        return sum(int(weight) * stay + int(extra) for weight, stay, extra in terms)
    return math.fsum(weight * stay + extra for weight, stay, extra in terms)


def _rows(schedule: Schedule) -> list[tuple[int, int, int]]:
    return list(zip(schedule.berth.tolist(), schedule.start.tolist(), schedule.end.tolist(), strict=True))
