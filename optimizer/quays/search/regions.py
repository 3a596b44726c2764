"""A region of a schedule: some ships that start one after another, and the stays that hem them in."""

import numpy as np

from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.quays.options import FAR, STAY


def pinned_around(
    stays: RecordArray, ships: Integers, usable: Integers, changeover: int, most: int
) -> RecordArray:
    """What the ships of a region must keep clear of, among all `stays`.

    That is about `most` stays on either side in time. Each quay is closed for the time of the others, and
    throughout if it is not `usable`, so that a move costs the same however long the schedule is.
    """
    own = stays[ships]
    others = usable[stays["quay"]] > 0
    others[ships] = False
    start, end = stays["start"], stays["end"]
    earlier, later = (
        end[others & (end + changeover <= own["start"].min())],
        start[others & (start >= own["end"].max() + changeover)],
    )
    since = np.partition(earlier, -most)[-most] if len(earlier) > most else -FAR
    until = np.partition(later, most)[most] if len(later) > most else FAR
    near = others & (end > since) & (start < until)
    closed = np.zeros((len(usable), 2), STAY)
    _span_the_rest(stays, others & ~near, since, usable, closed)
    return np.concatenate([stays[near], closed[closed["size"] > 0]], dtype=STAY)


@kernel
def _span_the_rest(
    stays: RecordArray, far: Integers, since: int, usable: Integers, closed: RecordArray
) -> None:
    """Per quay, fill in a stay over its whole length for the far ones before, and one for those after."""
    last = 0
    for number in range(len(stays)):
        stay = stays[number]
        last = max(last, stay["end"])
        if far[number]:
            span = closed[stay["quay"], int(stay["end"] > since)]
            span["start"] = min(span["start"], stay["start"]) if span["size"] else stay["start"]
            span["end"] = max(span["end"], stay["end"]) if span["size"] else stay["end"]
            span["quay"], span["size"] = stay["quay"], FAR
    for quay in range(len(usable)):
        if not usable[quay]:
            span = closed[quay, 0]
            span["quay"], span["end"], span["size"] = quay, last, FAR
