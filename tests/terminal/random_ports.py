"""Small random ports with every feature, and what their rules mean, minute by minute and metre by metre."""

import math
from functools import cache

import numpy as np
from hypothesis import strategies as st

from scenarios.traffic.case import Replication
from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.tides import Channel, Tide
from terminal.model.view import Briefing
from tests.terminal.by_hand import calls_of

# Two unequal high waters. The lesser lifts a draft of 12 m over a channel of 10 m for a few minutes only.
TIDE = Tide(np.array([0, 20.5, 41, 55.25, 70]), np.array([0.0, 4.1, 0.3, 2.3, 0.0]), repeats=True)


@st.composite
def ports(draw, *, stretches=True, most_ships=10):
    """A replication in which every ship fits the first place. Metres are whole, and estimates true."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))

    def one_of(*values):
        return values[rng.integers(len(values))]

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    quays = [
        Quay("Q", 40, one_of(0, 2), one_of((), ((8, 9), (30, 13), (33, 9), (40, 12))), one_of(None, 4), 60),
        Quay("R", 20, 1, (), one_of(None, 2), 45, 0.8, 0.1, speed=0.8, terminal="T"),
    ][: one_of(0, 1, 1, 1, 2)]
    berths = [Berth("A", 0.9, *((12, 10) if quays else ())), Berth("B", depth_m=10)]
    berths = berths[: one_of(0, 0, 1) if quays else whole(1, 2)]
    channel = one_of(None, Channel(10, 0.05, 0.5, TIDE), Channel(10, tide=TIDE))
    port = {"approach_min": one_of(0, 3), "changeover_min": one_of(0, 6), "channel": channel}
    briefing, places = Briefing(tuple(berths), quays=tuple(quays), **port), len(berths) + len(quays)

    disruptions = []
    for _ in range(one_of(0, 2, 5)):
        kind, start, place = one_of("outage", "closure", "slowdown"), whole(0, 120), whole(0, places - 1)
        parts = [{}]
        if kind != "closure" and place >= len(berths):
            parts += [{"cranes": whole(1, 3)}] * bool(quays[place - len(berths)].cranes)
            parts += [{"from_m": whole(0, 9), "to_m": whole(10, 20)}, {"from_m": whole(5, 19)}] * stretches
        struck = tuple(range(places)) if kind == "closure" else (place,)
        notice = one_of(0, start) if stretches else 0
        factor = one_of(0.5, 0.3) if kind == "slowdown" else 1.0
        disruptions.append(
            Disruption(kind, start, start + whole(1, 50), struck, notice, factor, **one_of(*parts))
        )

    ships = range(whole(1, most_ships))
    calls = calls_of(
        sorted((whole(0, 80), whole(1, 50)) for _ in ships),
        length_m=[one_of(whole(4, 9), whole(4, 22)) for _ in ships],
        draft_m=[one_of(math.nan, 8, 11, 12) for _ in ships],
        crane_work=[(one_of(math.nan, whole(5, 60)), whole(0, 2), whole(2, 5)) for _ in ships],
    )
    return Replication(calls, tuple(disruptions), briefing)


class ByTheMinute:
    """The rules of such a port, by brute force. A stay is (place, start, end, from_m, cranes)."""

    def __init__(self, drawn):
        self.calls, self.disruptions, self.port = drawn.calls, drawn.disruptions, drawn.briefing
        self.has_water = cache(self.has_water)

    def has_water(self, call, sets_out):
        channel, draft = self.port.channel, self.calls.draft_m[call]
        if channel is None or math.isnan(draft):
            return True
        moments = np.arange(sets_out, sets_out + self.port.approach_min + 0.1, 0.25) % 70
        least = channel.depth_m + np.interp(moments, TIDE.time_min, TIDE.height_m).min()
        return least + 1e-9 >= draft + max(channel.under_keel_m, channel.under_keel_share * draft)

    def under_way(self, place, now, *kinds):
        spells = (own for own in self.disruptions if place in own.berths and own.kind in kinds)
        return [own for own in spells if own.start_min <= now < own.end_min]

    def metres(self, call, place, now, stays, disrupted=True):
        """Where the ship's lower end could lie. A berth has only metre 0."""
        site, length, draft = (
            self.port.places[place],
            int(self.calls.length_m[call]),
            self.calls.draft_m[call],
        )
        shut = [
            own for own in self.under_way(place, now, "outage", "closure") if disrupted and not own.cranes
        ]
        lying = {
            other: stay[3]
            for other, stay in stays.items()
            if stay[0] == place and stay[1] <= now < stay[2] + self.port.changeover_min
        }
        if isinstance(site, Berth):
            return [] if lying or shut or length > site.length_m or draft > site.depth_m else [0]
        barred = [(own.from_m or 0, own.to_m or 99) for own in shut]
        barred += [
            (low - site.clearance_m, low + self.calls.length_m[other] + site.clearance_m)
            for other, low in lying.items()
        ]
        lows = [0, *(to_m for to_m, _ in site.depths)]
        barred += [
            (low, to_m) for low, (to_m, depth) in zip(lows, site.depths, strict=False) if draft > depth
        ]
        return [
            metre
            for metre in range(site.length_m - length + 1)
            if not any(low < metre + length and metre < high for low, high in barred)
        ]

    def cranes(self, call, place, now, stays):
        """As many as are free and of use, or None if that is too few."""
        if not (count := getattr(self.port.places[place], "cranes", None)):
            return 0
        count -= sum(stay[4] for stay in stays.values() if stay[0] == place and stay[1] <= now < stay[2])
        count = max(0, count - sum(own.cranes for own in self.under_way(place, now, "outage")))
        moves, fewest, most = (column[call] for column in self.calls.crane_work)
        fewest, most = (fewest, fewest) if math.isnan(moves) else (max(1, fewest), most)
        return min(count, most) if count >= fewest else None

    def cause(self, call, now, stays):
        """What holds a ship in one minute."""
        if now < self.calls.arrival_min[call] + self.port.approach_min:
            return "approach"
        if not self.has_water(call, now - self.port.approach_min):
            return "tide"
        places = range(len(self.port.places))
        if roomy := [place for place in places if self.metres(call, place, now, stays)]:
            lacking = all(self.cranes(call, place, now, stays) is None for place in roomy)
            return "cranes" if lacking else "choice"
        is_open = any(self.metres(call, place, now, {}) for place in places)
        is_free = any(self.metres(call, place, now, stays, disrupted=False) for place in places)
        return "room" if is_open and not is_free else "closure"

    def minutes(self, call, place, cranes):
        site, moves, minutes = (
            self.port.places[place],
            self.calls.crane_work.moves[call],
            self.calls.work_min[call],
        )
        if cranes and not math.isnan(moves):
            minutes = 60 * (
                site.fixed_hours + moves / (site.crane_moves_per_hour * cranes**site.crane_exponent)
            )
        return max(1, round(minutes / site.speed))

    def sails(self, call, place, now, work, slow_cranes=True):
        """In a port in which no disruption strikes a stretch."""
        while work > 1e-6 or self.under_way(place, now, "closure") or not self.has_water(call, now):
            pace = float(all(own.cranes for own in self.under_way(place, now, "outage")))
            for own in self.under_way(place, now, "slowdown"):
                share = min(1, own.cranes / self.port.places[place].cranes) * slow_cranes if own.cranes else 1
                pace *= 1 - share * (1 - own.factor)
            now, work = now + 1, work - pace
        return now

    def first_come_first_served(self):
        stays, now = {}, 0
        while len(stays) < len(self.calls):
            for call in range(len(self.calls)):
                if call not in stays and self.cause(call, now, stays) == "choice":
                    *_, place, metre, cranes = min(self._best_fits(call, now, stays))
                    end = self.sails(call, place, now, self.minutes(call, place, cranes))
                    stays[call] = place, now, end, metre, cranes
            now += 1
        return [stays[call] for call in range(len(self.calls))]

    def _best_fits(self, call, now, stays):
        for place, site in enumerate(self.port.places):
            metres, cranes = self.metres(call, place, now, stays), self.cranes(call, place, now, stays)
            if not metres or cranes is None:
                continue
            minutes, length = self.minutes(call, place, cranes), self.calls.length_m[call]
            if isinstance(site, Berth):
                yield minutes, 0, place, 0, 0
                continue
            gap = min(np.split(metres, np.flatnonzero(np.diff(metres) > 1) + 1), key=len)
            end, below, above = self.sails(call, place, now, minutes, slow_cranes=False), 0, 0
            deep = self.metres(call, place, now, {})
            for other, (there, _, leaves, low, _) in stays.items():
                if there == place and now < leaves + self.port.changeover_min:
                    if low + self.calls.length_m[other] + site.clearance_m == gap[0] and gap[0] - 1 in deep:
                        below = abs(leaves - end)
                    if low - site.clearance_m == gap[-1] + length and gap[-1] + 1 in deep:
                        above = abs(leaves - end)
            yield minutes, gap[-1] + length - gap[0], place, gap[0] if below <= above else gap[-1], cranes
