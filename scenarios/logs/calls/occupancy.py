"""How many ships lay at a place at once."""

import numpy as np

from scenarios.files.cells import Floats, Integers


def ships_present(starts: Floats, ends: Floats) -> Integers:
    """For each stay, the number of ships present just after it began, itself included."""
    order = np.argsort(starts, kind="stable")
    gone = np.searchsorted(np.sort(ends), starts[order], side="right")
    present = np.empty(len(starts), dtype=np.int64)
    present[order] = np.maximum(np.arange(1, len(starts) + 1) - gone, 1)
    return present
