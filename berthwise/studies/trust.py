"""How far to trust a saving on a call log, judged by how well the model reproduces the log's waiting."""

from collections.abc import Iterator

from berthwise.studies.outcome import Outcome

_CLOSE_SHARE = 0.2
"""A simulated mean wait within this share of the observed one reproduces it."""
_LEAST_CORRELATION = 0.5
"""Below this correlation by ship, a mean that is right may be right by chance."""


def how_far(outcome: Outcome) -> Iterator[str]:
    """One sentence, if the study replays a log with observed waits."""
    explanation = outcome.get("explanation")
    if explanation is None:
        return
    fcfs, logged, observed = (step["total_h"] for step in explanation["steps"][-3:])
    too_long, too_short = (1 + _CLOSE_SHARE) * observed, (1 - _CLOSE_SHARE) * observed
    waits = (
        f"{fcfs:.1f} h under FCFS and {logged:.1f} h in the logged order, against {observed:.1f} h observed"
    )
    by_ship = explanation["correlations"]["fcfs"]["by_ship"]
    if min(fcfs, logged) > too_long:
        yield (
            f"Do not rely on the size of a saving: the model makes ships wait longer than they did "
            f"({waits}), so it probably overstates what can be saved."
        )
    elif logged > too_long:
        yield (
            f"Rely on a saving against FCFS at most: in the logged order the model makes ships wait longer "
            f"than they did ({waits}), so a saving against that order is overstated."
        )
    elif fcfs > too_long:
        yield (
            f"Go by the saving against the logged order: the port did better than FCFS would have ({waits}), "
            "so a saving against FCFS overstates what it can gain."
        )
    elif logged < too_short:
        first = ", and that against FCFS first" if logged - fcfs > _CLOSE_SHARE * observed else ""
        yield (
            f"Trust a saving only for the waiting that the model explains{first} ({waits}): the other "
            f"{observed - logged:.1f} h, or {1 - logged / observed:.0%}, is unexplained, and no policy is "
            "shown to save any of it."
        )
    elif fcfs < too_short:
        yield (
            f"Go by the saving against FCFS: the model comes near the observed wait only by copying the "
            f"port's order ({waits}), and that order may have had reasons, such as berth windows, that no "
            "policy can remove."
        )
    elif by_ship is None or by_ship < _LEAST_CORRELATION:
        yield (
            f"Take a saving as a rough guide: the model comes near the mean wait ({waits}), but is not shown "
            "to make the same ships wait."
        )
    else:
        yield (
            f"A saving is a fair guide for this port: the model comes within {_CLOSE_SHARE:.0%} of the "
            f"mean wait ({waits}), and largely makes the same ships wait (correlation {by_ship:.2f})."
        )
