"""How the waits are stacked above the berths."""

import heapq

import numpy as np
import pandas as pd


def lanes(calls: pd.DataFrame) -> np.ndarray:
    """Each wait takes the lowest free lane from 1 up, so a stack is as high as its longest queue. 0: none."""
    arrivals, starts = calls["arrival_h"].tolist(), calls["start_h"].tolist()
    taken = np.zeros(len(calls), np.int64)
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    for ship in sorted(range(len(calls)), key=arrivals.__getitem__):
        while busy and busy[0][0] <= arrivals[ship]:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if starts[ship] > arrivals[ship]:
            taken[ship] = lane = heapq.heappop(free) if free else len(busy) + 1
            heapq.heappush(busy, (starts[ship], lane))
    return taken
