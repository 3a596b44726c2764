"""Random numbers for kernels, from a state that is passed in: Numba's own is per thread and hidden.

The generator is SplitMix64 (Steele, Lea and Flood, 2014). It uses whole numbers only, so a seed gives the
same draws on every machine.
"""

import numpy as np
from numpy.typing import NDArray

from optimizer.kernels.compiling import inline_kernel

RandomState = NDArray[np.uint64]

EXPONENTIAL = np.round(-np.log((np.arange(256) + 0.5) / 256), 4)
"""Quantiles of the exponential distribution, rounded so that no machine's logarithm changes a decision."""


def random_state(seed: int) -> RandomState:
    """A new state for any whole number."""
    return np.array([seed % 2**64], dtype=np.uint64)


@inline_kernel
def random_bits(state: RandomState) -> int:
    """63 random bits."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@inline_kernel
def random_below(state: RandomState, limit: int) -> int:
    """A whole number in [0, limit), for a limit below 2**31."""
    return ((random_bits(state) >> 31) * limit) >> 32


@inline_kernel
def random_unit(state: RandomState) -> float:
    """A real number in [0, 1)."""
    return (random_bits(state) >> 10) * (1.0 / 9007199254740992.0)


@inline_kernel
def random_exponential(state: RandomState) -> float:
    """A real number of mean 1. Times a temperature, it is the loss that an annealing accepts."""
    return float(EXPONENTIAL[random_bits(state) & 255])
