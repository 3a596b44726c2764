"""From the readings of a tide table to the water at every moment of a run."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from scenarios.files.cells import Flags, Floats, Integers
from scenarios.files.remarks import Remarks, counted
from terminal.errors import InputError

_HOUR = 60
_LONGEST_BRIDGED_MIN = 2 * _HOUR
_SAME_HEIGHT_M = 0.02
# Straight lines between so many points stay within a thousandth of the range of a cosine.
_COSINE_POINTS = 36


class Readings(NamedTuple):
    """Heights at minutes from the start of the run, with their lines in the file. A missing one is NaN."""

    time_min: Floats
    height_m: Floats
    lines: Integers

    def at(self, chosen: Flags | Integers | slice) -> "Readings":
        return Readings(self.time_min[chosen], self.height_m[chosen], self.lines[chosen])


def curve_of(readings: Readings, origin: datetime, days: float, remarks: Remarks) -> tuple[Floats, Floats]:
    """The times and heights of the unbroken part of the table that holds the run."""
    missing = np.isnan(readings.height_m)
    known = _in_order(readings.at(~missing))
    if len(known.lines) < 3:
        raise InputError("the table has fewer than three readings.")
    steps = np.diff(known.time_min)
    usual = float(np.median(steps))
    only_turns = usual > 3 * _HOUR or (usual > 2 * _HOUR and _turns(known.height_m).mean() > 0.8)
    if only_turns:
        gaps = _gaps_between_turns(known, np.setdiff1d(readings.time_min[missing], known.time_min), remarks)
    else:
        gaps = steps > max(_LONGEST_BRIDGED_MIN, 1.5 * usual)
    known = _around_run(known, gaps, origin, days)
    if only_turns:
        remarks.warnings.append(
            "The table has only high and low waters. They are joined by a cosine, so tidal windows are "
            "approximate: give a full curve if there is one."
        )
        return _cosine(known.time_min, known.height_m)
    during = (known.time_min[1:] > 0) & (known.time_min[:-1] < days * 24 * _HOUR)
    if (bridged := during & (np.diff(known.time_min) > 1.5 * usual)).any():
        remarks.warnings.append(
            f"A straight line bridges {counted(int(bridged.sum()), 'short gap')}, the first after line "
            f"{known.lines[np.argmax(bridged)]}."
        )
    if usual > _HOUR:
        remarks.warnings.append(f"Readings are {usual / _HOUR:g} h apart, so tidal windows are approximate.")
    return known.time_min, known.height_m


def _in_order(readings: Readings) -> Readings:
    """Sorted, with each time once."""
    readings = readings.at(np.argsort(readings.time_min, kind="stable"))
    repeated = np.diff(readings.time_min, prepend=-np.inf) == 0
    if (differs := repeated[1:] & (np.abs(np.diff(readings.height_m)) > _SAME_HEIGHT_M)).any():
        at = np.argmax(differs)
        raise InputError(
            f"lines {readings.lines[at]} and {readings.lines[at + 1]} give two heights for one time. Keep "
            "one station's readings only. If the clocks went back then, name the zone in tide.timezone."
        )
    return readings.at(~repeated)


def _turns(heights: Floats) -> Flags:
    """For each reading but the first and last: whether the water turns there."""
    rises = np.diff(heights)
    return rises[1:] * rises[:-1] <= 0


def _gaps_between_turns(known: Readings, missing_min: Floats, remarks: Remarks) -> Flags:
    """For each step from one high or low water to the next: whether any is missing in between."""
    steps, turns = np.diff(known.time_min), _turns(known.height_m)
    usual = np.median(steps)
    if turns.mean() < 0.7 or usual > 15 * _HOUR:
        raise InputError(
            f"the readings are {usual / _HOUR:.1f} h apart, and are not high and low waters in turn. Give "
            "both of those, or a reading at least every three hours."
        )
    if usual > 10 * _HOUR:
        remarks.warnings.append("The table is read as one tide a day. Check that it has the low waters too.")
    # Where there is at times only one tide a day, a rise or fall can take most of that day.
    one_a_day = np.mean((steps[:-1] > 10 * _HOUR) & (steps[:-1] < 16 * _HOUR) & turns & np.roll(turns, 1))
    gaps: Flags = steps > (22 if one_a_day > 0.01 else 16) * _HOUR
    # Two high waters in a row are a double high water if they are close, and otherwise lack their low water.
    for at in np.flatnonzero(~turns):
        longer = at + np.argmax(steps[at : at + 2])
        gaps[longer] |= steps[longer] > 1.25 * usual
    gaps |= (np.diff(known.height_m) == 0) & (steps > 1.5 * usual)
    inside = missing_min[(missing_min > known.time_min[0]) & (missing_min < known.time_min[-1])]
    gaps[known.time_min.searchsorted(inside) - 1] = True
    return gaps


def _around_run(known: Readings, gaps: Flags, origin: datetime, days: float) -> Readings:
    times, end_min = known.time_min, days * 24 * _HOUR

    def when(minute: float) -> str:
        return f"{origin + timedelta(minutes=minute):%Y-%m-%d %H:%M}"

    span = f"the table runs from {when(times[0])} to {when(times[-1])} on the scenario's clock"
    if times[0] > 0 or times[-1] <= 0:
        side = "starts after the run does" if times[0] > 0 else "ends before the run starts"
        raise InputError(f"{span}, so it {side}, at {when(0)}. Set start within it, or give another table.")
    if times[-1] < end_min:
        raise InputError(
            f"{span}, so it ends before the run of {days:g} days does, on day {times[-1] / 24 / _HOUR:.1f}. "
            "Give a longer table, or simulate fewer days."
        )
    before, after = np.flatnonzero(gaps & (times[1:] <= 0)), np.flatnonzero(gaps & (times[1:] > 0))
    if after.size and times[at := after[0]] < end_min:
        raise InputError(
            f"the table has a gap from {when(times[at])} (line {known.lines[at]}) to {when(times[at + 1])} "
            f"(line {known.lines[at + 1]}). Fill it in, or set start and days to leave it out."
        )
    return known.at(slice(before[-1] + 1 if before.size else 0, after[0] + 1 if after.size else None))


def _cosine(times: Floats, heights: Floats) -> tuple[Floats, Floats]:
    shares = np.arange(_COSINE_POINTS) / _COSINE_POINTS
    time_min = times[:-1, None] + np.diff(times)[:, None] * shares
    height_m = heights[:-1, None] + np.diff(heights)[:, None] * (1 - np.cos(np.pi * shares)) / 2
    return np.append(time_min, times[-1]), np.append(height_m, heights[-1])
