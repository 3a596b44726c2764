"""Small problems with every feature in any mix, and a brute force that shares nothing with the solvers."""

import math
import random
from itertools import count

from optimizer.quays.problem import FixedStay, Mode, Quay, QuayProblem, Ship


def random_problem(seed, ships=None):
    """Each feature is on or off by chance. Some have no feasible schedule. Brute force suits 5 ships."""
    draw = random.Random(seed)
    features = "clearance depths cranes fixed_cranes separate hours windows latest stays changeover"
    features += " weight wait_cost late_cost distance_cost mode_cost fractions"
    on = {feature for feature in features.split() if draw.random() < 0.45}
    ships = ships or draw.choice([1, 2, 3, 3, 4, 4, 4, 5])
    unit_cm, origin = draw.choice([1, 35, 100, 2500]), draw.choice([0, 0, -20, 1000])
    quays = [_random_quay(draw, on, unit_cm, origin, ships) for _ in range(draw.choice([1, 1, 2]))]
    fleet = [_random_ship(draw, on, unit_cm, origin, ships, quays) for _ in range(ships)]
    fixed = [_random_stay(draw, unit_cm, origin, quays) for _ in range(draw.randint(1, 3) * ("stays" in on))]
    changeover = draw.randint(1, 2) * ("changeover" in on and not any(quay.fixed_cranes for quay in quays))
    return QuayProblem(quays, fleet, fixed, changeover)


def _random_quay(draw, on, unit_cm, origin, ships):
    cranes = draw.randint(2, 4) if on & {"cranes", "fixed_cranes"} and draw.random() < 0.9 else None
    quay = Quay(cranes=cranes)
    if "hours" in on:
        closes = draw.choice([None, origin + draw.randint(3 * ships, 8 + 5 * ships)])
        quay = quay._replace(opens=draw.choice([None, origin + draw.randint(-2, 4)]), closes=closes)
    if "separate" in on and draw.random() < 0.6:
        return quay._replace(separate=True)
    length = draw.randint(4, 8)
    ends = [*sorted(draw.sample(range(1, length), 2)), length] if "depths" in on else []
    return quay._replace(
        length_cm=length * unit_cm,
        clearance_cm=unit_cm * ("clearance" in on),
        depths=tuple((end * unit_cm, draw.choice([1000, 1200, 1400])) for end in ends),
        fixed_cranes="fixed_cranes" in on and cranes is not None,
    )


def _random_ship(draw, on, unit_cm, origin, ships, quays):
    def rate(feature, otherwise=0):
        value = draw.randint(0, 4) if feature in on else otherwise
        return value * draw.choice([0.1, 0.25, 1 / 3, 1.0]) if "fractions" in on else float(value)

    def windows():
        if "windows" not in on or draw.random() < 0.3:
            return None
        period = draw.randint(3, 6)
        first, width = origin + draw.randint(-3, 2), draw.randint(0, period - 2)
        begins = range(first, first + period * draw.randint(ships + 1, 3 * ships + 3), period)
        return tuple((begin, begin + width) for begin in begins)

    usable = []
    while not usable:
        length_cm, draft_cm = draw.randint(1, 5) * unit_cm, draw.choice([900, 1000, 1200, 1400])
        fitting = [number for number, quay in enumerate(quays) if _spots(quay, length_cm, draft_cm, unit_cm)]
        usable = [number for number in fitting if draw.random() < 0.85]
    modes = []
    for number in usable:
        work, pool = draw.randint(1, 7), quays[number].cranes
        counts = [0] if pool is None or draw.random() < 0.1 else draw.sample(range(1, pool + 1), 2)
        for cranes in counts[: draw.randint(1, 2)]:
            cost = rate("mode_cost") - ("mode_cost" in on)
            modes.append(Mode(number, cranes, math.ceil(work / max(1, cranes)) + draw.randint(0, 1), cost))
    arrival = origin + draw.randint(0, ships + 1)
    return Ship(
        arrival,
        tuple(modes),
        length_cm,
        draft_cm,
        arrival + draw.randint(3, 6 + 3 * ships) if "latest" in on and draw.random() < 0.7 else None,
        windows(),
        windows(),
        weight=rate("weight", 1),
        wait_cost=rate("wait_cost"),
        due=arrival + draw.randint(-1, 7),
        late_cost=rate("late_cost"),
        preferred_cm=draw.randint(0, 7) * unit_cm,
        distance_cost=rate("distance_cost") * {1: 20, 35: 2, 100: 1, 2500: 0.04}[unit_cm],
    )


def _random_stay(draw, unit_cm, origin, quays):
    number = draw.randrange(len(quays))
    quay, start = quays[number], origin + draw.randint(-4, 8)
    stay = FixedStay(number, start, start + draw.randint(1, 6), cranes=draw.randint(0, quay.cranes or 0))
    if quay.separate or (not quay.fixed_cranes and stay.cranes and draw.random() < 0.4):
        return stay
    length = draw.randint(1, 3)
    return stay._replace(
        from_cm=draw.randint(0, quay.length_cm // unit_cm - length) * unit_cm,
        length_cm=length * unit_cm,
        first_crane=draw.randint(1, quay.cranes - max(1, stay.cranes) + 1) if quay.fixed_cranes else 1,
    )


def _spots(quay, length_cm, draft_cm, step_cm):
    """Every place of a ship's lower end, on a grid."""
    if quay.separate:
        return [0]

    def depth_cm(at_cm):
        return next((depth for end, depth in quay.depths if at_cm < end), 0) if quay.depths else math.inf

    return [
        from_cm
        for from_cm in range(0, quay.length_cm - length_cm + 1, step_cm)
        if all(depth_cm(at_cm) >= draft_cm for at_cm in range(from_cm, from_cm + length_cm, step_cm))
    ]


def brute_force(problem):
    """The least cost, or infinity if no schedule is feasible.

    It tries every order of the ships with every mode, place and first crane, each ship as early as those
    before it allow. No cost falls with time, so some best schedule is among these, in order of its starts.
    Places are on the grid that divides all lengths, where the corners of the costs and the limits lie.
    """
    lengths = [cm for quay in problem.quays for cm in (quay.length_cm, quay.clearance_cm, *dict(quay.depths))]
    lengths += [cm for ship in problem.ships for cm in (ship.length_cm, ship.preferred_cm)]
    lengths += [cm for stay in problem.fixed for cm in (stay.from_cm, stay.length_cm)]
    ways = [list(_ways(problem, ship, math.gcd(*lengths) or 1)) for ship in problem.ships]
    best = math.inf

    def extend(left, stays, last, cost):
        """`left` has, for each ship to place, its ways as they are timed among the stays before the last."""
        nonlocal best
        if not left:
            best = min(best, cost)
            return
        left = {
            number: sorted(filter(None, (_earliest(problem, number, way, stays, last[0]) for way in timed)))
            for number, timed in left.items()
        }
        if not all(left.values()):
            return
        least = sum(timed[0][0] for timed in left.values())
        for number, timed in left.items():
            others = {other: ways for other, ways in left.items() if other != number}
            for price, _, stay in timed:
                if cost + least - timed[0][0] + price >= best - 1e-11:
                    break
                if (stay.start, number) > last:
                    extend(others, [*stays, stay], (stay.start, number), cost + price)

    extend(dict(enumerate(ways)), list(problem.fixed), (-math.inf, 0), 0.0)
    return best


def _ways(problem, ship, step_cm):
    """A cost not yet known, a mode, and a stay from the first possible start."""
    for mode in ship.modes:
        quay = problem.quays[mode.quay]
        start = ship.arrival if quay.opens is None else max(ship.arrival, quay.opens)
        firsts = range(1, quay.cranes - mode.cranes + 2) if quay.fixed_cranes and mode.cranes else [0]
        for from_cm in _spots(quay, ship.length_cm, ship.draft_cm, step_cm):
            for first in firsts:
                yield (
                    None,
                    mode,
                    FixedStay(mode.quay, start, start, from_cm, ship.length_cm, mode.cranes, first),
                )


def _earliest(problem, number, way, stays, not_before):
    """The way with its first start that fits and its cost, or None if there is none."""
    ship, (_, mode, stay), quay = problem.ships[number], way, problem.quays[way[1].quay]
    for start in count(max(stay.start, not_before)):
        end = _first_within(ship.sailing_windows, start + mode.handling)
        opening = _first_within(ship.berthing_windows, start)
        if math.inf in (end, opening) or any(end > at for at in (ship.latest, quay.closes) if at is not None):
            return None
        stay = FixedStay(stay.quay, start, end, *stay[3:])
        if opening == start and _fits(quay, stay, stays, problem.changeover):
            cost = mode.cost + ship.weight * (end - ship.arrival) + ship.wait_cost * (start - ship.arrival)
            cost += ship.late_cost * max(0, end - ship.due)
            metres = 0 if quay.separate else abs(stay.from_cm - ship.preferred_cm) / 100
            return cost + ship.distance_cost * metres, mode, stay
    return None


def _first_within(windows, time):
    if windows is None:
        return time
    return next((max(time, begin) for begin, end in windows if end >= time), math.inf)


def _fits(quay, stay, stays, changeover):
    near = [
        other
        for other in stays
        if other.quay == stay.quay
        and other.start - changeover < stay.end
        and stay.start < other.end + changeover
    ]
    for other in near:
        below = other.from_cm + other.length_cm + quay.clearance_cm <= stay.from_cm
        above = stay.from_cm + stay.length_cm + quay.clearance_cm <= other.from_cm
        if quay.separate or (other.length_cm and not below and not above):
            return False
    if quay.cranes is None or not stay.cranes:
        return True
    for time in range(stay.start, stay.end):
        working = [other for other in near if other.cranes and other.start <= time < other.end]
        if not quay.fixed_cranes and stay.cranes + sum(other.cranes for other in working) > quay.cranes:
            return False
        for other in working if quay.fixed_cranes else []:
            lower, upper = (other, stay) if other.from_cm < stay.from_cm else (stay, other)
            if lower.first_crane + lower.cranes > upper.first_crane:
                return False
    return True
