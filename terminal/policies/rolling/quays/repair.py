"""The good plan that is nearest to what the ships were told, by ruin and recreate. Minutes count from now.

Ship i has `stays[i]`, whose place is -1 while it has none. The stays after the ships' are fixed.
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.kernels.randomness import RandomState, random_below, random_unit
from terminal.model.view import PLACE_CHANGE_M, START_CHANGE_MIN
from terminal.policies.rolling.quays.placing import cranes_in_use, insert

REQUEST = np.dtype(
    [
        ("first", "i8"),  # its range of the traffic's options
        ("stop", "i8"),
        ("berthing", "i8"),  # its first row of the windows to berth in, and to sail in
        ("sailing", "i8"),
        ("correction", "f8"),  # the options' handling over the estimate
        ("ready", "f8"),
        ("margin", "f8"),  # how long after that a new start is at the soonest
        ("weight", "f8"),  # the cost of sailing a minute later
        ("due", "f8"),
        ("late_cost", "f8"),  # the further cost of each minute that it sails after `due`
        ("place", "i8"),  # this and the next three are what it was told
        ("low", "f8"),
        ("start", "f8"),
        ("cranes", "f8"),
        ("slip", "f8"),  # how far its ETA has moved since
        ("move_cost", "f8"),  # of a change of berth
        ("shift_cost", "f8"),  # of a change of start beyond the slip
        ("touch_cost", "f8"),  # of any difference at all, but for a start that follows the ETA
        ("new", "i8"),  # whether that slot is only a proposal, which costs nothing to leave
        ("lowest", "f8"),  # the range of a frozen ship's lower end at its place; infinite for any other
        ("highest", "f8"),
    ]
)
"""A ship that needs a slot."""

_MOST_RUINED = 7


class Repair(NamedTuple):
    """The ships, their stays and what these cost, and room to work in."""

    requests: RecordArray
    options: RecordArray
    windows: Reals
    cranes: Reals
    changeover: float
    stays: RecordArray
    costs: Reals
    saved: RecordArray
    saved_costs: Reals
    beside: RecordArray
    ruined: Integers
    keys: Reals


@kernel
def repair(state: Repair, moves: int, random: RandomState) -> None:
    """Keep each told stay that is still possible, insert the other ships, and then try to improve on that.

    The result is what the ships are told in the next round, until a round changes nothing. So a plan that
    comes from here is left as it is by the same search.
    """
    requests, stays, seed = state.requests, state.stays, random[0]
    for _ in range(8):
        for ship in range(len(requests)):
            stays[ship]["place"] = -1
        for ship in range(len(requests)):
            insert_ship(state, ship, -1.0)
        for ship in range(len(requests)):
            if stays[ship]["place"] < 0:
                insert_ship(state, ship, 1.0)
        random[0], changed = seed, False
        for _ in range(moves):
            _ruin_and_recreate(state, random)
        for ship in range(len(requests)):
            own, stay = requests[ship], stays[ship]
            changed |= own["new"] > 0 or own["place"] != stay["place"] or own["low"] != stay["low"]
            changed |= own["start"] != stay["start"] or own["cranes"] != stay["cranes"]
            own["place"], own["low"], own["start"] = stay["place"], stay["low"], stay["start"]
            own["cranes"], own["slip"], own["new"] = stay["cranes"], 0.0, 0
        if not changed:
            break


@kernel
def _ruin_and_recreate(state: Repair, random: RandomState) -> None:
    """Take out a ship and some that may be in its way, put them back, and keep that if it costs less."""
    requests, stays, ruined, keys = state.requests, state.stays, state.ruined, state.keys
    first, other = random_below(random, len(requests)), random_below(random, len(requests))
    first = other if state.costs[other] > state.costs[first] else first
    since, until = requests[first]["ready"], stays[first]["end"]
    since += random_unit(random) * (stays[first]["start"] - since)
    until += random_unit(random) * (until - stays[first]["start"])
    count, before, disorder = signed(0), 0.0, 2 * random_unit(random) * (until - since)
    most, share = 1 + random_below(random, signed(_MOST_RUINED)), 0.4 + random_unit(random)
    for step in range(len(requests)):
        ship = first if step == 0 else (other + step) % len(requests)
        ship = other if step and ship == first else ship
        near = stays[ship]["start"] < until and stays[ship]["end"] > since
        if step == 0 or (near and count < most and random_unit(random) < share):
            key = min(stays[ship]["start"], requests[ship]["start"]) + disorder * random_unit(random)
            position = count
            while position and keys[position - 1] > key:
                ruined[position], keys[position] = ruined[position - 1], keys[position - 1]
                position -= 1
            ruined[position], keys[position], count = ship, key, count + 1
            state.saved[ship], state.saved_costs[ship] = stays[ship], state.costs[ship]
            stays[ship]["place"], before = -1, before + state.costs[ship]
    for position in range(count):
        if before > 1e-6:
            insert_ship(state, ruined[position], 4 * random_unit(random) ** 2)
            before -= state.costs[ruined[position]]
    if before <= 1e-6:
        for position in range(count):
            ship = ruined[position]
            stays[ship], state.costs[ship] = state.saved[ship], state.saved_costs[ship]


@kernel
def insert_ship(state: Repair, ship: int, loyalty: float) -> None:
    """Give a ship its cheapest stay, were changes to cost `loyalty` times as much.

    With a negative one, it gets the stay that it was told or none.
    """
    own, stays, least = state.requests[ship], state.stays, np.inf
    place, low, high, begins, ends, cranes = -1, 0.0, 0.0, 0.0, 0.0, 0.0
    for index in range(own["first"], own["stop"]):
        option = state.options[index]
        if own["highest"] < np.inf and option["place"] != own["place"]:
            continue
        work = np.rint(option["handling"] / own["correction"])
        soonest = own["ready"] + own["margin"]
        since = (
            own["start"]
            if own["ready"] <= own["start"] and (loyalty < 0 or own["start"] < soonest)
            else soonest
        )
        while since < np.inf:
            start = _next_open(state.windows, own["berthing"], since)
            end = _next_open(state.windows, own["sailing"], start + work)
            cost = own["weight"] * max(end - soonest, work) + own["late_cost"] * max(0.0, end - own["due"])
            if cost >= least:
                break
            shift = start - own["start"]
            beyond_slip = max(shift - max(0.0, own["slip"]), min(0.0, own["slip"]) - shift)
            change = own["shift_cost"] * (beyond_slip > START_CHANGE_MIN)
            change += own["touch_cost"] * (shift != 0 and (own["slip"] == 0 or since != soonest))
            change = 0.0 if own["new"] else change + own["touch_cost"] * (option["cranes"] != own["cranes"])
            if cost + loyalty * change < least and _has_cranes(state, option, start, end):
                moving, lowest = _nearest_place(state, own, option, start, end)
                told = shift == 0 and lowest == own["low"] and option["place"] == own["place"]
                fits = moving < np.inf and (loyalty >= 0 or (told and option["cranes"] == own["cranes"]))
                if fits and cost + loyalty * (change + moving) < least:
                    least, state.costs[ship] = cost + loyalty * (change + moving), cost + change + moving
                    place, low, high = option["place"], lowest, lowest + option["size"]
                    begins, ends, cranes = start, end, option["cranes"]
            since = _next_moment(state, own, option["place"], start) if loyalty >= 0 else np.inf
    stay = stays[ship]
    stay["place"], stay["low"], stay["high"] = place, low, high
    stay["start"], stay["end"], stay["cranes"] = begins, ends, cranes


@inline_kernel
def _next_open(windows: Reals, row: int, time: float) -> float:
    """A ship's last window never closes."""
    while windows[row, 1] < time:
        row += 1
    return max(time, float(windows[row, 0]))


@inline_kernel
def _next_moment(state: Repair, own: Record, place: int, time: float) -> float:
    """The next start worth trying at a place: the told one, or when cranes or metres get free there."""
    first: float = own["start"] if own["start"] > time else np.inf
    for stay in state.stays:
        end = stay["end"] if stay["cranes"] and stay["end"] > time else stay["end"] + state.changeover
        if stay["place"] == place and time < end < first:
            first = end
    return first


@inline_kernel
def _has_cranes(state: Repair, option: Record, start: float, end: float) -> bool:
    spare = state.cranes[option["place"]] - option["cranes"]
    return bool(spare == np.inf or cranes_in_use(state.stays, option["place"], start, end) <= spare)


@inline_kernel
def _nearest_place(
    state: Repair, own: Record, option: Record, start: float, end: float
) -> tuple[float, float]:
    """What the best free place costs, infinitely much if there is none, and its lowest centimetre.

    A ship that has to move goes to an end of the shortest gap, and if it can to an end of the quay.
    """
    count, size = signed(0), option["size"]
    for stay in state.stays:
        meets = stay["start"] < end + state.changeover and start < stay["end"] + state.changeover
        if meets and stay["place"] == option["place"] and stay["low"] < stay["high"]:
            count = insert(state.beside, count, stay)
    least, lowest, low = np.inf, 0.0, max(option["low"], own["lowest"])
    top = min(option["high"], own["highest"] + size)
    for index in range(count + 1):
        high = min(state.beside[index]["low"], top) if index < count else top
        if high - low >= size:
            nearest = min(max(own["low"], low), high - size)
            cost = own["touch_cost"] * (nearest != own["low"])
            if option["place"] != own["place"] or abs(nearest - own["low"]) >= 100 * PLACE_CHANGE_M:
                nearest = low if low - option["low"] <= option["high"] - high else high - size
                cost = own["touch_cost"] + own["move_cost"] + 1 - size / (high - low)
            if cost < least:
                least, lowest = cost, nearest
        if index < count:
            low = max(low, state.beside[index]["high"])
    return least / 1000 if own["new"] else least, lowest
