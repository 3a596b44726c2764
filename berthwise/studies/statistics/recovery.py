"""How high the queue gets after a disruption, and how soon it is back to normal."""

from collections.abc import Sequence

import numpy as np

from terminal.simulation.metrics import mean_queue, queue_at
from terminal.simulation.records import RunRecords

_LEAST_NORMAL_MIN = 7 * 24 * 60


def recovery_metrics(
    records: RunRecords, episodes: Sequence[tuple[int, int]], first_min: int, last_min: int
) -> dict[str, float]:
    """Means over the episodes that reach into the counted span.

    Normal is the mean queue over the counted time before the episode, and at least the week before it.
    Recovery runs from the episode's end until the queue first falls to that. Once ships stop arriving any
    queue clears, so a recovery still open then is cut off there, and counted in `unrecovered`.
    """
    changes = np.unique(np.concatenate([records.calls.arrival_min, records.start_min]))
    queue = queue_at(records, changes)
    peaks, hours, open_ended = [], [], []
    for start, end in episodes:
        if end <= first_min or start >= last_min:
            continue
        since = max(0, min(first_min, start - _LEAST_NORMAL_MIN))
        normal = mean_queue(records, since, start) if start > since else 0.0
        at_start, at_end = queue_at(records, np.array([start, end]))
        later = int(changes.searchsorted(end))
        calm = np.flatnonzero(queue[later:] <= normal)
        back = end if at_end <= normal else int(changes[later + calm[0]])
        during = queue[changes.searchsorted(start) : changes.searchsorted(back, side="right")]
        peaks.append(int(during.max(initial=at_start)))
        hours.append(max(0, min(back, last_min) - end) / 60)
        open_ended.append(back > last_min)
    if not peaks:
        return {}
    return {
        "peak_queue": float(np.mean(peaks)),
        "recovery_h": float(np.mean(hours)),
        "unrecovered": float(np.mean(open_ended)),
    }
