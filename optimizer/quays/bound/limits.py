"""What the ships at a quay cannot exceed at any one time: its metres, its cranes, and one ship at a point.

Lengths and crane counts are also rounded by dual feasible functions, under which whatever fits together still
does. That gives limits such as "at most one ship longer than half the quay".
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.quays.bound.parameters import BOUND
from optimizer.quays.problem import Quay

_MOST_CANDIDATES = 16
_MOST_STRETCHES = 8
_MOST_RUNS = 128
_RUN_LENGTHS = 2, 3, 4, 5, 6, 8, 12, 16


class Limit(NamedTuple):
    """Ships confined to the centimetres, or cranes, `low` to `high` have shares of at most 1 in all.

    Attributes:
        multiple: Amounts count in whole multiples of this (Carlier, Clautiaux and Moukrim 2007).
        least: Smaller amounts count as nothing (Fekete and Schepers 2001). Used only with a multiple of 1.
    """

    of_cranes: bool
    low: int
    high: int
    multiple: int = 1
    least: int = 0

    def share(self, amount: Integers) -> Reals:
        """Superadditive: the shares of amounts that fit in a gap add up to at most that of the gap."""
        whole = self.high - self.low
        smaller = np.minimum(amount, whole - amount)
        part = (smaller >= self.least) * (smaller // self.multiple) / (whole // self.multiple)
        return np.where(2 * amount == whole, 0.5, np.where(2 * amount < whole, part, 1 - part))

    def shares(self, options: RecordArray) -> Reals:
        """What each of the quay's options takes."""
        if self.of_cranes:
            return self.share(options["cranes"])
        inside = (options["low"] >= self.low) & (options["high"] + options["size"] <= self.high)
        return self.share(options["size"] * inside)

    def room(self, stays: RecordArray, fixed_cranes: bool) -> float:
        """What these fixed stays leave. They may overlap each other."""
        if self.of_cranes and not fixed_cranes:
            return float(self.share(np.maximum(0, self.high - stays["cranes"].sum())))
        place, size = ("crane", "cranes") if self.of_cranes else ("x", "size")
        stays = stays[stays[size] > 0]
        stays = stays[stays[place].argsort()]
        begins = np.maximum.accumulate(np.append(self.low, stays[place] + stays[size]))
        ends = np.minimum(np.append(stays[place], self.high), self.high)
        return float(self.share(np.maximum(0, ends - begins)).sum())


def extent(quay: Quay) -> int:
    """The centimetres that ships share, when each counts as its length and one clearance."""
    return 1 if quay.separate else quay.length_cm + quay.clearance_cm


def choose_limits(quay: Quay, options: RecordArray, ships: Integers, has_fixed_stays: bool) -> list[Limit]:
    """The limits worth a price, with those on metres first. `options` are the quay's, of these `ships`."""
    whole = Limit(False, 0, extent(quay))
    if quay.separate and not options["cranes"].any():
        return [whole]
    _, firsts, counts = np.unique(ships, return_index=True, return_counts=True)
    sample = options[firsts + np.arange(len(firsts)) % counts]  # one option of each ship
    sample = sample[sample["ready"].argsort(kind="stable")]
    stretches = np.unique(np.column_stack([sample["low"], sample["high"] + sample["size"]]), axis=0)
    candidates = [
        limit
        for low, high in _spread(stretches, _MOST_STRETCHES).tolist()
        for limit in _roundings(Limit(False, low, high), sample["size"])
    ]
    limits = _most_telling(whole, candidates, sample)
    half = whole._replace(multiple=whole.high // 2 + 1)
    if has_fixed_stays and not quay.separate and half not in limits:  # they may cut the quay in two
        limits.append(half)
    if quay.cranes and options["cranes"].any():
        cranes = Limit(True, 0, quay.cranes)
        limits += _most_telling(cranes, _roundings(cranes, options["cranes"]), sample)
    return limits


def _spread(values: Integers, most: int) -> Integers:
    return values[np.linspace(0, len(values) - 1, min(most, len(values))).astype(np.int64)]


def _roundings(plain: Limit, amounts: Integers) -> list[Limit]:
    whole = plain.high - plain.low
    small = _spread(np.unique(amounts[(amounts > 0) & (2 * amounts <= whole)]), _MOST_CANDIDATES).tolist()
    multiples = sorted({*small, *(whole // parts + 1 for parts in range(2, 9))})
    return [
        plain,
        *(plain._replace(multiple=multiple) for multiple in multiples),
        *(plain._replace(least=least) for least in small),
    ]


def _most_telling(plain: Limit, candidates: list[Limit], sample: RecordArray) -> list[Limit]:
    """The plain limit, and greedily those that runs of successive arrivals exceed more than any before."""
    firsts = _spread(np.arange(len(sample)), _MOST_RUNS)
    runs = (firsts[:, None] + np.arange(min(len(sample), _RUN_LENGTHS[-1]))) % len(sample)
    lasts = np.minimum(_RUN_LENGTHS, runs.shape[1]) - 1
    loads = np.array(
        [limit.shares(sample)[runs].cumsum(1)[:, lasts].ravel() for limit in (plain, *candidates)]
    )
    chosen, highest = [plain], np.maximum(1.0, loads[0])
    for _ in range(BOUND.rounded_limits):
        gains = np.maximum(0.0, loads[1:] / highest - 1).sum(axis=1).round(6)
        if not gains.any():
            break
        chosen.append(candidates[gains.argmax()])
        highest = np.maximum(highest, loads[1 + gains.argmax()])
    return chosen
